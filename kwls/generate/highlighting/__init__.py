"""Highlighting and editor settings, made from a grammar, for editors that ask no server for them."""
