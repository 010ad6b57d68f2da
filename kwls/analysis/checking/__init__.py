"""The checking stage: from a chunk's syntax to its declarations, uses and problems."""
