"""Coefficients: sums of leftmost derivations, factored so that each common part is stored once.

They form the free semiring, from which a homomorphism leads to any other.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from kwls_parsers.derivation import Derivation
from kwls_parsers.engine import Budget


class Step(NamedTuple):
    """A node of a tree, to be followed by its `children` subtrees.

    `rule` is the author's, or None for a piece of a long rule. If `swapped`, the right child comes first.
    """

    rule: int | None
    children: int
    swapped: bool = False


Product: TypeAlias = tuple["Series | Step", ...]


class Series:
    """A sum of products. It is infinite if it holds itself, which it never does by first products alone."""

    __slots__ = ("products",)

    def __init__(self, *products: Product) -> None:
        self.products = list(products)


def first_derivation(series: Series, budget: Budget) -> tuple[Derivation, bool]:
    """A derivation, and whether there is another."""
    derivation, widths = _choose(series, {}, budget)
    return derivation, bool(widths)


def derivations(series: Series, budget: Budget) -> Iterator[Derivation]:
    """Each derivation once. Those that differ less from the first come sooner, so none waits for ever."""
    queue: deque[Iterator[dict[int, int]]] = deque([iter([{}])])
    while queue:
        for choices in queue.popleft():
            derivation, widths = _choose(series, choices, budget)
            yield derivation
            queue.append(_with_one_more(choices, widths))


def _with_one_more(choices: dict[int, int], widths: list[int]) -> Iterator[dict[int, int]]:
    for fork in range(max(choices, default=-1) + 1, len(widths)):
        for product in range(1, widths[fork]):
            yield choices | {fork: product}


def _choose(series: Series, choices: dict[int, int], budget: Budget) -> tuple[Derivation, list[int]]:
    """Take the chosen product at each fork, or else the first. Also returns how wide each fork was."""
    steps: list[Step] = []
    widths: list[int] = []
    pending: list[Series | Step] = [series]
    while pending:
        factor = pending.pop()
        if isinstance(factor, Step):
            budget.spend(1)
            steps.append(factor)
        elif len(factor.products) == 1:
            pending += factor.products[0][::-1]
        else:
            pending += factor.products[choices.get(len(widths), 0)][::-1]
            widths.append(len(factor.products))
    return _restore(steps), widths


_Tree: TypeAlias = tuple[int | None, list["_Tree"]]


def _restore(steps: list[Step]) -> Derivation:
    """From parents first to children first, and to the author's rules alone."""
    trees: list[_Tree] = []
    for rule, count, swapped in reversed(steps):
        children = [trees.pop() for _ in range(count)]
        trees.append((rule, children[::-1] if swapped else children))
    backwards = []
    while trees:
        rule, children = trees.pop()
        trees += children
        if rule is not None:
            backwards.append(rule)
    return tuple(reversed(backwards))
