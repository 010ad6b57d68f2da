"""Views of a whole file: symbols, folds, selections and semantic tokens."""
