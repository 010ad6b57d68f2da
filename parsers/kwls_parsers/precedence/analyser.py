"""The analyser of Nagao's figure 4: a stack of characteristic symbols, and one look-up for each step."""

from collections.abc import Sequence

from kwls_parsers.engine import Budget, Reading
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.description import describe
from kwls_parsers.precedence.tables import FRAME, Frame, Row, Tables


class Precedence:
    """An engine for operator grammars. It raises UnsuitableGrammar for others, and for any ambiguous one."""

    def __init__(self, grammar: Grammar, budget: Budget | None = None) -> None:
        self.grammar = grammar
        self._tables = Tables(grammar, budget)

    def read(self, tokens: Sequence[str], start: int = 0, budget: Budget | None = None) -> Reading:
        stop, row, stack, derivation = self._scan(tokens, start, len(tokens))
        if budget is not None:
            budget.spend(stop - start)
        while None in row:
            output, head, _ = row[None]
            derivation += output
            row = stack.pop()[head]
        return Reading(stop, tuple(derivation) if row is self._tables.accepted else None)

    def expected(self, tokens: Sequence[str], budget: Budget | None = None) -> frozenset[str]:
        stop, row, stack, _ = self._scan(tokens, 0, len(tokens))
        if budget is not None:
            budget.spend(stop)
        found: set[str] = set()
        # Rows that the next terminal could lead to: how much stack is left there, and for which terminals.
        pending = [(row, len(stack), self.grammar.terminals)] if stop == len(tokens) else []
        for row, depth, terminals in pending:
            found |= terminals.intersection(row)
            if terminals and None in row:
                _, head, exceptions = row[None]
                frame = stack[depth - 1]
                for ending in exceptions:
                    pending.append((frame[ending.head], depth - 1, terminals & ending.followers))
                    terminals -= ending.followers
                pending.append((frame[head], depth - 1, terminals))
        return frozenset(found)

    def describe(self) -> str:
        """The levels, the characteristic symbols and their priorities, for a person to read."""
        return describe(self._tables.matrices)

    def _scan(self, tokens: Sequence[str], start: int, stop: int) -> tuple[int, Row, list[Frame], list[int]]:
        row, stack = self._tables.first, [self._tables.bottom]
        derivation: list[int] = []
        last_exception = -1
        for position in range(start, stop):
            token = tokens[position]
            while token not in row:
                if None not in row:
                    if last_exception == position:
                        # The wrong token chose a rule that the end of a sentence would not. This recurs once.
                        return self._scan(tokens, start, position)
                    return position, row, stack, derivation
                output, head, exceptions = row[None]
                if exceptions:
                    for ending in exceptions:
                        if token in ending.followers:
                            output, head, last_exception = ending.output, ending.head, position
                derivation += output
                row = stack.pop()[head]
            output, opens, following = row[token]
            derivation += output
            if opens:
                stack.append(row[FRAME])
            row = following
        return stop, row, stack, derivation
