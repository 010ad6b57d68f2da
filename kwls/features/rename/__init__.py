"""Renaming of names, keywords and files."""
