"""The graph in which a unit's types are inferred, and the ways between it and affixes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from typing import NamedTuple, TypeVar

from kwls.analysis.model.constraints import Unknown
from kwls.analysis.model.problems import Place
from kwls.analysis.solving.choices import ATOM, Choice, Head
from kwls_parsers.affix import ANY, Affix, Term, Value, Variable, affix

Item = TypeVar("Item")


class Exhausted(Exception):
    """The unit has used up its steps."""


class Origin(NamedTuple):
    """Where a form or a restriction comes from. `number` counts the unit's constraints."""

    number: int
    place: Place | None = None
    is_signature: bool = False


class Node:
    """A type. Those that are unified lead by `link` to one root, whose fields speak for them all.

    With a `head` it is a form whose parts are `args`. With a `choice` it is a restricted unknown, and `args`
    are the restriction's other values. `giver` is the node that first had that form or restriction. A node
    that was in a mismatch `is_spoiled`, and matches anything. `holders` has at least the nodes whose `args`
    have this one.
    """

    __slots__ = ("args", "choice", "giver", "head", "holders", "is_spoiled", "link", "origin", "weight")

    def __init__(
        self, origin: Origin, head: Head | None, args: tuple["Node", ...], choice: Choice | None
    ) -> None:
        self.origin = origin
        self.head = head
        self.args = args
        self.choice = choice
        self.giver = self
        self.link: Node | None = None
        self.holders: list[Node] = []
        self.weight = 1
        self.is_spoiled = False

    def root(self) -> "Node":
        node = self
        while node.link:
            node = node.link
        return node

    def parts(self) -> list["Node"]:
        return [part.root() for part in self.args] if self.head else []

    def hold(self, args: tuple["Node", ...]) -> None:
        self.args = args
        for root in map(Node.root, args):
            root.holders.append(self)
            root.weight += 1


def parts_first(start: Item, parts: Callable[[Item], Iterable[Item]], seen: set[Item]) -> Iterator[Item]:
    """All that `start` leads to and that is not yet `seen`, each after its parts."""
    if start in seen:
        return
    seen.add(start)
    path = [(start, iter(parts(start)))]
    while path:
        for part in path[-1][1]:
            if part not in seen:
                seen.add(part)
                path.append((part, iter(parts(part))))
                break
        else:
            yield path.pop()[0]


class Graph:
    """New nodes get the current `origin`."""

    def __init__(self, steps: float = inf) -> None:
        self.steps = steps
        self.origin = Origin(-1)
        self._unknowns: dict[Unknown, Node] = {}

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise Exhausted

    def new(self, head: Head | None = None, args: Sequence[Node] = (), choice: Choice | None = None) -> Node:
        self.spend(1 + len(args))
        node = Node(self.origin, head, (), choice)
        if args:
            node.hold(tuple(args))
        return node

    def of_term(self, term: Term, variables: dict[str, Node]) -> Node:
        if isinstance(term, Variable):
            return variables.get(term.name) or variables.setdefault(term.name, self.new())
        return self.new((term.name, len(term.args)), [self.of_term(part, variables) for part in term.args])

    def of_value(self, value: Value, only_to_read: bool = False) -> Node:
        """Each ANY is a node of its own, so a part that has one is not shared, unless `only_to_read`."""
        if not (isinstance(value, Affix) and value.args):
            return self._leaf(value)
        shared: dict[Affix, Node] = {}
        made: list[Node] = []
        blanks = 0
        pending: list[tuple[Value, int | None]] = [(value, None)]
        while pending:
            value, blanks_before = pending.pop()
            if not (isinstance(value, Affix) and value.args):
                made.append(leaf := self._leaf(value))
                leaf.is_spoiled |= only_to_read and value is ANY
                blanks += value is ANY and not only_to_read
            elif value in shared:
                made.append(shared[value])
            elif blanks_before is None:
                pending += [(value, blanks), *((part, None) for part in reversed(value.args))]
            else:
                count = len(value.args)
                made[-count:] = [self.new((value.name, count), made[-count:])]
                if blanks == blanks_before:
                    shared[value] = made[-1]
        return made[0]

    def _leaf(self, value: Value) -> Node:
        if isinstance(value, Unknown):
            return self._unknowns.get(value) or self._unknowns.setdefault(value, self.new())
        if value is ANY:
            return self.new()
        return self.new((value.name, 0) if isinstance(value, Affix) else (value, ATOM))


def value_with(head: Head, parts: Iterable[Value]) -> Value:
    return head[0] if head[1] == ATOM else affix(str(head[0]), *parts)


def values_of(nodes: Sequence[Node]) -> tuple[Value, ...]:
    """With ANY for what is free."""
    values: dict[Node, Value] = {}
    seen: set[Node] = set()
    for start in nodes:
        for node in parts_first(start.root(), Node.parts, seen):
            values[node] = (
                value_with(node.head, (values[part] for part in node.parts())) if node.head else ANY
            )
    return tuple(values[node.root()] for node in nodes)
