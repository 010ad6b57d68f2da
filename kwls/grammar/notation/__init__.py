"""The .kwg notation: one module for each kind of section."""
