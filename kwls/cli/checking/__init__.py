"""Checks many files, in one process or in several."""
