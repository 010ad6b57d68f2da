"""Completion of keywords, whole statements, names and paths."""
