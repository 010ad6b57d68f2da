"""Many files: their languages, their imports, and whose work comes first."""
