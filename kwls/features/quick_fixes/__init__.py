"""Quick fixes, for every language from its grammar. Guesses are tried out before they are offered."""

from kwls.features.quick_fixes.offers import fixes_for, quick_fixes

__all__ = ["fixes_for", "quick_fixes"]
