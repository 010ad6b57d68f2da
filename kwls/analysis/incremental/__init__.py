"""Runs the stages on just what an edit affects, and stores their results."""
