"""Pictures of the keyword graph of a language."""
