"""From a symbol to its definition and its uses."""
