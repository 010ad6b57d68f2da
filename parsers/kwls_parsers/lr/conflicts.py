"""Why a grammar is not LR(k), in terms of its own terminals and rules."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import accumulate

from attrs import frozen

from kwls_parsers.engine import Budget, UnsuitableGrammar
from kwls_parsers.lr.automaton import END, Automaton, Item
from kwls_parsers.lr.splitting import String


@frozen
class Interpretation:
    """From token `start` up to the point of conflict, the input is the first `dot` symbols of `rule`.

    If that is the whole body, the rule ends at the point. `rule` is None where the sentence itself ends.
    """

    rule: int | None
    dot: int
    start: int


@frozen
class Conflict:
    """`tokens` begin a sentence, or are one if `complete`. Before `tokens[point]` both readings are open."""

    tokens: tuple[str, ...]
    point: int
    complete: bool
    readings: tuple[Interpretation, Interpretation]

    def __str__(self) -> str:
        words = [*self.tokens[: self.point], "•", *self.tokens[self.point :]]
        return " ".join(words if self.complete else [*words, "..."])


class Conflicts(UnsuitableGrammar):
    """The grammar is not deterministic. Examples cost time, so they are made only when asked for."""

    def __init__(self, max_lookahead: int, find: Callable[[], Iterable[Conflict]]) -> None:
        super().__init__(f"the grammar is not LR({max_lookahead})")
        self.max_lookahead = max_lookahead
        self._find = find

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """At least one, and no two between the same places in the same rules. The shortest come first."""
        distinct: dict[frozenset[tuple[int | None, int]], Conflict] = {}
        for conflict in sorted(self._find(), key=lambda conflict: len(conflict.tokens)):
            distinct.setdefault(frozenset((each.rule, each.dot) for each in conflict.readings), conflict)
        return tuple(distinct.values())


def make_example(
    automaton: Automaton, path: list[str], string: String, items: tuple[Item, Item], budget: Budget
) -> Conflict:
    grammar = automaton.grammar
    # A shortest sentence can be exponentially long, so pay for it before it is written out.
    lengths = dict.fromkeys(grammar.terminals, 1)
    for head, rule in grammar.shortest_rule.items():
        lengths[head] = sum(lengths[symbol] for symbol in grammar.rules[rule].body)
    offsets = list(accumulate((lengths[symbol] for symbol in path), initial=0))
    budget.spend(offsets[-1])
    first, second = (
        Interpretation(rule if rule < len(grammar.rules) else None, dot, offsets[-1 - dot])
        for rule, dot in items
    )
    ahead = tuple(token for token in string if token is not END)
    return Conflict(grammar.shortest_sentence(path) + ahead, offsets[-1], END in string, (first, second))
