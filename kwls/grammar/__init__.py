"""Reads a .kwg file and compiles it to a Language."""
