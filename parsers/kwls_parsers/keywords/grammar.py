"""Keyword grammars and their three restrictions (Geurts and Meertens, section 2)."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Literal, TypeAlias

from attrs import field, frozen


@frozen
class Keyword:
    """`tag`, here and in the other leaves, is the caller's own: where it was written, say."""

    word: str
    tag: Any = field(default=None, eq=False)


@frozen
class Expression:
    """The paper's E. It is a black box, unless the caller tells what it starts with.

    `first` holds the symbols that it can start with. `optional` says that it may be empty,
    and `bounded` that nothing can continue it, so that another expression may follow.
    """

    kind: Hashable = "E"
    first: frozenset[str] | None = field(default=None, eq=False)
    optional: bool = field(default=False, eq=False)
    bounded: bool = field(default=False, eq=False)
    tag: Any = field(default=None, eq=False)


@frozen
class Statement:
    """One statement of any of these types."""

    types: tuple[str, ...]
    tag: Any = field(default=None, eq=False)


@frozen
class Repeat:
    items: tuple["Item", ...]
    at_least_once: bool = False


@frozen
class Choice:
    """An empty alternative makes the others optional."""

    alternatives: tuple[tuple["Item", ...], ...]


Leaf: TypeAlias = Keyword | Expression | Statement
Item: TypeAlias = Leaf | Repeat | Choice


@frozen(eq=False)
class Production:
    type: str
    items: tuple[Item, ...]
    tag: Any = None


def leaves(items: Iterable[Item]) -> Iterator[Leaf]:
    """The keywords and holes, in the order in which they are written."""
    for item in items:
        if isinstance(item, Repeat):
            yield from leaves(item.items)
        elif isinstance(item, Choice):
            for alternative in item.alternatives:
                yield from leaves(alternative)
        else:
            yield item


class Succession:
    """Which leaf of a production may follow which. Leaves go by index, and `len(leaves)` is the end."""

    def __init__(self, production: Production) -> None:
        self.leaves = tuple(leaves(production.items))
        self.end = len(self.leaves)
        self.after: list[set[int]] = [set() for _ in self.leaves]
        self._unvisited = self.end
        self.first = self._link(production.items, {self.end})

    def _link(self, items: tuple[Item, ...], following: set[int]) -> set[int]:
        """Go through `items` backwards, and give the leaves that can come first."""
        for item in reversed(items):
            if isinstance(item, Choice):
                starts = [self._link(alternative, following) for alternative in reversed(item.alternatives)]
                following = set().union(*starts)
            elif isinstance(item, Repeat):
                stop = self._unvisited
                again = -1 - stop
                starts_of_round = self._link(item.items, {again})
                loop = starts_of_round - {again} | following
                for successors in self.after[self._unvisited : stop]:
                    if again in successors:
                        successors.remove(again)
                        successors |= loop
                may_skip = not item.at_least_once or again in starts_of_round
                following = loop if may_skip else starts_of_round
            else:
                self._unvisited -= 1
                self.after[self._unvisited] |= following
                following = {self._unvisited}
        return following


@frozen
class Breach:
    """R1: a production must start with a keyword. R2: an expression can't follow another.

    R3: a repetition must be followed by a keyword. `leaf` is None where a production can be empty.
    """

    restriction: Literal["R1", "R2", "R3"]
    leaf: Leaf | None


def breaches(production: Production, *, open_ends: bool = False) -> list[Breach]:
    """Check the restrictions. An expression whose first symbols are known may stand for a keyword.

    With `open_ends`, a production may end in a repetition or an option, for which the walker is greedy.
    """
    order = Succession(production)
    found = [Breach("R1", None)] if order.end in order.first else []
    for index, leaf in enumerate(order.leaves):
        if index in order.first and not _announces_itself(leaf):
            found.append(Breach("R1", leaf))
        successors = [order.leaves[other] for other in sorted(order.after[index] - {order.end})]
        if isinstance(leaf, Expression) and not leaf.bounded:
            found += [Breach("R2", other) for other in successors if isinstance(other, Expression)]
        if isinstance(leaf, Statement) and index in order.after[index]:
            later = [order.leaves[other] for other in order.after[index] - {order.end} if other > index]
            unclosed = any(not _announces_itself(other) for other in later)
            if not open_ends and (unclosed or order.end in order.after[index]):
                found.append(Breach("R3", leaf))
    return found


def _announces_itself(leaf: Leaf) -> bool:
    if isinstance(leaf, Expression):
        return leaf.first is not None and not leaf.optional
    return isinstance(leaf, Keyword)
