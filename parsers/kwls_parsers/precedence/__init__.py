"""Precedence analysis, after Nagao, "Syntactic Analysis of Phrase Structure Languages" (1963)."""

from kwls_parsers.precedence.analyser import Precedence
from kwls_parsers.precedence.candidates import continuation
from kwls_parsers.precedence.neighbours import Neighbours

__all__ = ["Neighbours", "Precedence", "continuation"]
