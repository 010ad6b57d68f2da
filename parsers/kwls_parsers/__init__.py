"""Parsing engines. This library knows nothing of files, editors or kwls."""

from kwls_parsers.derivation import Derivation, Tree, build_tree
from kwls_parsers.engine import Budget, Engine, LimitExceeded, Reading, Token, UnsuitableGrammar
from kwls_parsers.grammar import Grammar, Rule

__all__ = [
    "Budget",
    "Derivation",
    "Engine",
    "Grammar",
    "LimitExceeded",
    "Reading",
    "Rule",
    "Token",
    "Tree",
    "UnsuitableGrammar",
    "build_tree",
]
