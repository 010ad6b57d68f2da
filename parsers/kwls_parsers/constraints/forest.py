"""All the trees of a sentence, with the parts that they have in common kept once."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from kwls_parsers.derivation import Derivation
from kwls_parsers.engine import Budget, steps_for_count

Node: TypeAlias = Any
"""Whatever a chart uses to name a symbol, or the first part of a rule, over some tokens. Never None."""

Way: TypeAlias = tuple[int | None, tuple[Node, ...]]
"""One way to build a node: the rule that it completes, if any, and its parts from left to right."""

_Stack: TypeAlias = "tuple[Any, _Stack] | None"


class Forest:
    """The trees that an engine found. It is false if there are none."""

    def __init__(self, root: Node | None, ways: Callable[[Node], Sequence[Way]]) -> None:
        """Every node has a way, and taking the first way everywhere never leads round a cycle."""
        self._root = root
        self._ways = ways
        self._count: int | float | None = 0 if root is None else None

    @classmethod
    def empty(cls) -> "Forest":
        return cls(None, lambda _: ())

    def __bool__(self) -> bool:
        return self._root is not None

    def count(self, budget: Budget | None = None) -> int | float:
        """The exact number of trees, or `math.inf` if a cycle of rules makes them endless."""
        if self._count is None:
            self._count = self._count_trees(budget)
        return self._count

    def _count_trees(self, budget: Budget | None) -> int | float:
        counts: dict[Node, int] = {}
        on_path: dict[Node, Sequence[Way]] = {}
        pending = [self._root]
        while pending:
            node = pending[-1]
            if node in counts:
                pending.pop()
            elif node in on_path:
                ways = on_path.pop(node)
                counts[node] = sum(math.prod(map(counts.__getitem__, parts)) for _, parts in ways)
                if budget is not None:
                    budget.spend(steps_for_count(counts[node]))
            else:
                ways = on_path[node] = self._ways(node)
                uncounted = [part for _, parts in ways for part in parts if part not in counts]
                if not on_path.keys().isdisjoint(uncounted):
                    return math.inf
                pending += uncounted
        return counts[self._root]

    def choose(self, budget: Budget | None = None) -> tuple[Derivation | None, bool]:
        """One tree, always the same, and whether there is another."""
        if self._root is None:
            return None, False
        rules = []
        ambiguous = False
        pending = [self._root]
        while pending:
            ways = self._ways(pending.pop())
            if len(ways) > 1:
                ambiguous = True
            rule, parts = ways[0]
            pending += parts
            if rule is not None:
                rules.append(rule)
                # Empty rules can make a tree far larger than the chart that holds it.
                if budget is not None:
                    budget.spend(1)
        return tuple(reversed(rules)), ambiguous

    def derivations(self, budget: Budget | None = None) -> Iterator[Derivation]:
        """Each tree once, made when it is asked for. Even of endless trees, each comes in its turn."""
        if self._root is None:
            return
        # A branch is a tree begun: the way to take next, the nodes still to build, and the rules so far.
        branches: deque[tuple[Way, _Stack, _Stack]] = deque([((None, (self._root,)), None, None)])
        take = branches.popleft if self.count(budget) == math.inf else branches.pop
        while branches:
            way, pending, rules = take()
            while True:
                if way[0] is not None:
                    rules = (way[0], rules)
                    if budget is not None:
                        budget.spend(1)
                for part in way[1]:
                    pending = (part, pending)
                if pending is None:
                    break
                node, pending = pending
                way, *others = self._ways(node)
                branches += ((other, pending, rules) for other in others)
            yield tuple(_from_top(rules))


def _from_top(stack: _Stack) -> Iterator[int]:
    while stack is not None:
        rule, stack = stack
        yield rule
