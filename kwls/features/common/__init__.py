"""What several features need: the symbol at a position, and how to describe it."""
