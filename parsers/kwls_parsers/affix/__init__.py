"""Affix grammars and their AF-LR parser, after Watt's thesis."""

from kwls_parsers.affix.evaluator import Evaluator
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
from kwls_parsers.affix.parser import AffixParser
from kwls_parsers.affix.plain import to_plain
from kwls_parsers.affix.predicates import LOOK_UP, UNEQUAL, one_of
from kwls_parsers.affix.values import ANY, Affix, Value, affix, unify
from kwls_parsers.affix.wellformed import Problem, check

__all__ = [
    "ANY",
    "LOOK_UP",
    "UNEQUAL",
    "Affix",
    "AffixGrammar",
    "AffixParser",
    "AffixRule",
    "Call",
    "Derived",
    "Evaluator",
    "Failure",
    "Form",
    "Inherited",
    "Predicate",
    "Problem",
    "Term",
    "Value",
    "Variable",
    "affix",
    "check",
    "one_of",
    "to_plain",
    "unify",
]
