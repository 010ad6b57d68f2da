"""Earley's algorithm, and the local constraints of Joshi, Levy and Yueh."""

from kwls_parsers.constraints.constrained import ConstrainedGrammar, with_operators
from kwls_parsers.constraints.constrained_earley import ConstrainedEarley
from kwls_parsers.constraints.copies import original_name
from kwls_parsers.constraints.earley import Earley
from kwls_parsers.constraints.forest import Forest
from kwls_parsers.constraints.operators import Operator, operator_constraints
from kwls_parsers.constraints.plain import to_plain
from kwls_parsers.constraints.terms import All, Constraint, Context, Domination, Not, Some

__all__ = [
    "All",
    "ConstrainedEarley",
    "ConstrainedGrammar",
    "Constraint",
    "Context",
    "Domination",
    "Earley",
    "Forest",
    "Not",
    "Operator",
    "Some",
    "operator_constraints",
    "original_name",
    "to_plain",
    "with_operators",
]
