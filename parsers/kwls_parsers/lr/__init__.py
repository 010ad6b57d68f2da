"""LR(0), LALR(k) and LR(k) parsing, after DeRemer's method as Watt's thesis gives it."""

from kwls_parsers.lr.conflicts import Conflict, Conflicts, Interpretation
from kwls_parsers.lr.parser import LR

__all__ = ["LR", "Conflict", "Conflicts", "Interpretation"]
