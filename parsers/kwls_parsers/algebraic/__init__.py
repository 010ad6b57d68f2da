"""Parsing polynomials, after Weiss and Stanat, "Algebraic Parsing of Context-Free Languages"."""

from kwls_parsers.algebraic.engine import Algebraic
from kwls_parsers.algebraic.repair import Edit, Repair
from kwls_parsers.algebraic.semirings import BOOLEAN, COUNTING, Semiring, lowest_cost

__all__ = ["BOOLEAN", "COUNTING", "Algebraic", "Edit", "Repair", "Semiring", "lowest_cost"]
