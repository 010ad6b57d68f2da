"""Parsing inside a hole: expressions, local tokens and patterns."""
