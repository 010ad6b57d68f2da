"""Corpus tests: the .kwt format, and running it."""
