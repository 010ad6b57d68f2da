"""Signatures: solved values in a form that is equal whenever the types are, and fresh copies of them."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from kwls.analysis.solving.choices import Choice, Head
from kwls.analysis.solving.nodes import Graph, Node, parts_first

MOST_PARTS = 1_000
Part: TypeAlias = tuple[Head | None, tuple[int, ...]]
"""A form and the indexes of its parts. An unknown has no head."""


class Signature(NamedTuple):
    """The numbers are indexes in `parts`, which has each type once. It is flat, so it compares safely."""

    parts: tuple[Part, ...]
    values: tuple[int, ...]
    restrictions: tuple[tuple[int, Choice, tuple[int, ...]], ...]


def generalize(graph: Graph, nodes: Sequence[Node]) -> Signature | None:
    """None if it would be too large."""
    parts: list[Part] = []
    indexes: dict[Node, int] = {}
    forms: dict[Part, int] = {}
    restricted: list[tuple[Node, Choice]] = []
    seen: set[Node] = set()

    def add(part: Part) -> int:
        parts.append(part)
        return len(parts) - 1

    def index_of(root: Node) -> int:
        # What a mismatch has spoiled is a new unknown wherever it stands, so callers can't be blamed for it.
        return add((None, ())) if root.is_spoiled else indexes[root]

    def enter(start: Node) -> int:
        for node in parts_first(start.root(), Node.parts, seen):
            graph.spend()
            if node.head:
                form = (node.head, tuple(map(index_of, node.parts())))
                indexes[node] = forms[form] if form in forms else forms.setdefault(form, add(form))
            elif not node.is_spoiled:
                indexes[node] = add((None, ()))
                if node.choice:
                    restricted.append((node, node.choice))
        return index_of(start.root())

    values = tuple(map(enter, nodes))
    # Entering the arguments of one may add more to `restricted`.
    restrictions = tuple((indexes[node], choice, tuple(map(enter, node.args))) for node, choice in restricted)
    return Signature(tuple(parts), values, restrictions) if len(parts) <= MOST_PARTS else None


def instantiate(graph: Graph, signature: Signature, *, to_use: bool = False) -> list[Node]:
    """Values share only their unknowns, so that a mismatch in one doesn't hide a mismatch in another.

    In a copy that is made `to_use`, they share no unknown with a loose restriction, but only its arguments.
    """
    parts = signature.parts
    unknowns = {index: graph.new() for index, (head, _) in enumerate(parts) if not head}
    loose: set[int] = set()

    def copy(start: int) -> Node:
        compounds: dict[int, Node] = {}

        def node(index: int) -> Node:
            if index in loose:
                return graph.new(None, unknowns[index].args, unknowns[index].choice)
            return unknowns.get(index) or compounds.get(index) or graph.new(parts[index][0])

        for index in parts_first(start, lambda each: parts[each][1], set()):
            head, args = parts[index]
            if args:
                compounds[index] = graph.new(head, list(map(node, args)))
        return node(start)

    for index, choice, args in signature.restrictions:
        unknowns[index].choice = choice
        unknowns[index].hold(tuple(map(copy, args)))
    loose.update(index for index, choice, _ in signature.restrictions if choice.is_loose and to_use)
    return list(map(copy, signature.values))
