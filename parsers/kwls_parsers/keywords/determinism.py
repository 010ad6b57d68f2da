"""The determined-choice property: Theorem 1 of Geurts and Meertens."""

from collections.abc import Iterator
from itertools import combinations
from typing import Literal

from attrs import frozen

from kwls_parsers.keywords.grammar import Expression, Keyword, Leaf
from kwls_parsers.keywords.graph import Arc, KeywordGraph, Vertex


@frozen
class Quandary:
    """A fork at which the next symbol doesn't settle which arc to take.

    `condition` is the one of Theorem 1 that fails: (i) an expression at a fork, (ii) a keyword twice,
    (iii) two statement types with a common first keyword, (iv) a keyword that also starts a statement.
    Merging adds two: `twice`, for productions that end together and so share a text, which has no arcs;
    and `open end`, where the first arc goes on with a statement that the second arc could follow.
    `symbol` fits both arcs. It is None where any symbol might.
    """

    condition: Literal["i", "ii", "iii", "iv", "twice", "open end"]
    vertex: Vertex
    arcs: tuple[Arc, ...]
    symbol: str | None = None


def quandaries(graph: KeywordGraph) -> list[Quandary]:
    """All that keeps a graph from having the determined-choice property."""
    found: list[Quandary] = []
    followers = _followers(graph)
    for vertex in graph.vertices:
        found += _at_fork(graph, vertex)
        if len(vertex.completed) > 1:
            found.append(Quandary("twice", vertex, ()))
        if vertex.completed:
            found += (
                Quandary("open end", vertex, (arc, follower), min(shared))
                for arc in vertex.arcs
                for follower in followers[vertex.type].values()
                if (shared := first_symbols(graph, arc.label) & first_symbols(graph, follower.label))
            )
    return found


def first_symbols(graph: KeywordGraph, label: Leaf) -> frozenset[str]:
    """The symbols with which the text of an arc is known to be able to start."""
    if isinstance(label, Keyword):
        return frozenset((label.word,))
    if isinstance(label, Expression):
        return label.first or frozenset()
    source = graph.sources.get(label.types[0])
    if source is None:
        return frozenset()
    return frozenset(source.keywords).union(*(arc.first or () for arc, _ in source.expressions))


def _at_fork(graph: KeywordGraph, vertex: Vertex) -> Iterator[Quandary]:
    firsts = [(arc, first_symbols(graph, arc.label)) for arc in vertex.arcs]
    for left, right in _suspects(firsts):
        (one, one_first), (other, other_first) = firsts[left], firsts[right]
        labels = (one.label, other.label)
        expressions = [label for label in labels if isinstance(label, Expression)]
        shared = min(one_first & other_first, default=None)
        if any(label.first is None or label.optional or shared is not None for label in expressions):
            yield Quandary("i", vertex, (one, other), shared)
        elif shared is not None:
            keywords = sum(isinstance(label, Keyword) for label in labels)
            yield Quandary(
                "ii" if keywords == 2 else "iv" if keywords else "iii", vertex, (one, other), shared
            )


def _suspects(firsts: list[tuple[Arc, frozenset[str]]]) -> list[tuple[int, int]]:
    """The pairs of arcs that share a first symbol or hold an expression. A source may have thousands."""
    by_symbol: dict[str, list[int]] = {}
    pairs: set[tuple[int, int]] = set()
    for index, (arc, symbols) in enumerate(firsts):
        for symbol in symbols:
            by_symbol.setdefault(symbol, []).append(index)
        if isinstance(arc.label, Expression):
            pairs.update(
                (min(index, other), max(index, other)) for other in range(len(firsts)) if other != index
            )
    return sorted(pairs.union(*(combinations(indexes, 2) for indexes in by_symbol.values())))


def _followers(graph: KeywordGraph) -> dict[str, dict[Leaf, Arc]]:
    """The arcs that can come next after each statement type.

    An option at the end of the enclosing statement is left out: the innermost statement takes it.
    """
    followers: dict[str, dict[Leaf, Arc]] = {type: {} for type in graph.sources}
    uses = [
        (type, target)
        for vertex in graph.vertices
        for type, target in vertex.statements.items()
        if type in followers
    ]
    growing = True
    while growing:
        growing = False
        for type, target in uses:
            arcs = list(followers[target.type].values()) if target.completed else []
            if not target.completed or type in target.statements:
                arcs += target.arcs
            for arc in arcs:
                growing |= arc.label not in followers[type]
                followers[type].setdefault(arc.label, arc)
    return followers
