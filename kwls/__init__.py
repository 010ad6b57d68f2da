"""A language server for extensible keyword languages."""
