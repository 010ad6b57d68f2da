"""Earley's algorithm: the engine that takes every context-free grammar."""

from collections.abc import Sequence

from kwls_parsers.constraints.chart import Chart
from kwls_parsers.constraints.forest import Forest
from kwls_parsers.constraints.tables import Tables
from kwls_parsers.engine import Budget, Reading, Token
from kwls_parsers.grammar import Grammar


class Earley:
    """An `Engine` for any grammar. A token may be a set of the terminals that one word might be."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._tables = Tables(grammar)

    def read(self, tokens: Sequence[Token], start: int = 0, budget: Budget | None = None) -> Reading:
        chart = Chart(self._tables, tokens, start, budget)
        return Reading(start + chart.length, *chart.forest().choose(budget))

    def expected(self, tokens: Sequence[Token], budget: Budget | None = None) -> frozenset[str]:
        chart = Chart(self._tables, tokens, 0, budget)
        return self._tables.first_terminals(chart.wanted if chart.length == len(tokens) else ())

    def forest(self, tokens: Sequence[Token], budget: Budget | None = None) -> Forest:
        """The trees of all of `tokens`."""
        chart = Chart(self._tables, tokens, 0, budget)
        return chart.forest() if chart.length == len(tokens) else Forest.empty()
