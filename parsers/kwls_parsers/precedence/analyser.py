"""The analyser of Nagao's figure 4: a stack of characteristic symbols, and one look-up for each step."""

from collections.abc import Sequence

from kwls_parsers.engine import Budget, Reading
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.description import describe
from kwls_parsers.precedence.tables import Frame, Row, Tables


class Precedence:
    """An engine for operator grammars. It raises UnsuitableGrammar for others, and for any ambiguous one."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._tables = Tables(grammar)

    def read(self, tokens: Sequence[str], start: int = 0, budget: Budget | None = None) -> Reading:
        stop, row, stack, derivation = self._scan(tokens, start, budget)
        while None in row:
            output, head = row[None]
            derivation += output
            row = stack.pop()[head]
        return Reading(stop, tuple(derivation) if row is self._tables.accepted else None)

    def expected(self, tokens: Sequence[str], budget: Budget | None = None) -> frozenset[str]:
        stop, row, stack, _ = self._scan(tokens, 0, budget)
        if stop < len(tokens):
            return frozenset()
        found = set(row)
        while None in row:
            row = stack.pop()[row[None][1]]
            found.update(row)
        return frozenset(terminal for terminal in found if terminal is not None)

    def describe(self) -> str:
        """The levels, the characteristic symbols and their priorities, for a person to read."""
        return describe(self._tables.matrices)

    def _scan(
        self, tokens: Sequence[str], start: int, budget: Budget | None
    ) -> tuple[int, Row, list[Frame], list[int]]:
        row, stack = self._tables.first, [self._tables.bottom]
        derivation: list[int] = []
        stop = len(tokens)
        for position in range(start, stop):
            token = tokens[position]
            while token not in row and None in row:
                output, head = row[None]
                derivation += output
                row = stack.pop()[head]
            if token not in row:
                stop = position
                break
            output, frame, row = row[token]
            derivation += output
            if frame:
                stack.append(frame)
        if budget is not None:
            budget.spend(stop - start)
        return stop, row, stack, derivation
