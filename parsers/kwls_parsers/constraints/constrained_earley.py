"""The engine that checks constraints during the parse, for grammars too large to make plain."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from kwls_parsers.constraints.columns import Column, Part
from kwls_parsers.constraints.constrained import ConstrainedGrammar
from kwls_parsers.constraints.forest import Forest, Way
from kwls_parsers.constraints.summaries import Checker
from kwls_parsers.engine import Budget, Reading, Token


class ConstrainedEarley:
    """An `Engine` for any constrained grammar. Derivations are in the rules that the author wrote.

    Tokens that break no constraint so far may still have no valid ending. To place an error, the engine
    searches for one. If `search_steps` don't settle that, it takes it that there is one, so an error may
    be placed late, but never early. Verdicts and trees don't depend on the search.
    """

    def __init__(
        self, constrained: ConstrainedGrammar, search_steps: int = 5_000, budget: Budget | None = None
    ) -> None:
        self.grammar = constrained.grammar
        self._checker = Checker(constrained.grammar, constrained.constraints, constrained.strata(budget))
        self._search_steps = search_steps

    def read(self, tokens: Sequence[Token], start: int = 0, budget: Budget | None = None) -> Reading:
        columns = self._columns(tokens, start, budget)

        def is_dead_end(column: Column) -> bool:
            return not column.sentences and not self._can_end(column, column.scanning, budget)

        length = len(columns) - 1
        if is_dead_end(columns[length]):
            length = bisect_left(columns, True, 1, max(length, 1), key=is_dead_end) - 1
        return Reading(start + length, *_forest(columns[length]).choose(budget))

    def expected(self, tokens: Sequence[Token], budget: Budget | None = None) -> frozenset[str]:
        columns = self._columns(tokens, 0, budget)
        if len(columns) <= len(tokens):
            return frozenset()
        last = columns[-1]
        return frozenset(terminal for terminal in last.scanning if self._can_end(last, [terminal], budget))

    def forest(self, tokens: Sequence[Token], budget: Budget | None = None) -> Forest:
        """The valid trees of all of `tokens`."""
        columns = self._columns(tokens, 0, budget)
        return _forest(columns[-1]) if len(columns) > len(tokens) else Forest.empty()

    def _columns(self, tokens: Sequence[Token], start: int, budget: Budget | None) -> list[Column]:
        columns = [Column(self._checker).fill(budget)]
        for index in range(start, len(tokens)):
            token = tokens[index]
            column = columns[-1].after([token] if isinstance(token, str) else sorted(token)).fill(budget)
            if not column.ways:
                break
            columns.append(column)
        return columns

    def _can_end(self, column: Column, terminals: Iterable[str], budget: Budget | None) -> bool:
        """Whether some sentence may go on from a column with one of the terminals."""
        future = column.after(terminals, endless=True)
        spent = 0
        for steps in future.work():
            spent += steps
            if budget is not None:
                budget.spend(steps)
            if future.sentences or spent > self._search_steps:
                return True
        return False


def _forest(last: Column) -> Forest:
    def ways(node: Part | Column) -> list[Way]:
        if isinstance(node, Column):
            return [(None, (sentence,)) for sentence in node.sentences]
        return node.stop.ways[node]

    return Forest(last if last.sentences else None, ways)
