"""Affix grammars and their AF-LR parser, after Watt's thesis."""

from kwls_parsers.affix.grammar import (
    AffixGrammar,
    AffixRule,
    Call,
    Derived,
    Failure,
    Form,
    Inherited,
    Predicate,
    Term,
    Variable,
)
from kwls_parsers.affix.predicates import LOOK_UP, UNEQUAL, one_of
from kwls_parsers.affix.values import ANY, Affix, Value, affix, unify

__all__ = [
    "ANY",
    "LOOK_UP",
    "UNEQUAL",
    "Affix",
    "AffixGrammar",
    "AffixRule",
    "Call",
    "Derived",
    "Failure",
    "Form",
    "Inherited",
    "Predicate",
    "Term",
    "Value",
    "Variable",
    "affix",
    "one_of",
    "unify",
]
