"""A finite automaton for the statements that have tight holes, where what came before decides each token.

It is only near to the grammar: a class that is not tight counts as any run of its terminals, and one that is
nested deeply in itself counts as nothing.
"""

from enum import IntEnum
from typing import NamedTuple

from kwls.grammar.expressions import HELPER, ExpressionClass
from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import TokenKind, literal_text
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, reader_of
from kwls_parsers.keywords import Vertex

_MOST_NESTED = 2
_MOST_NODES = 20_000
_DEEPEST = 60


class Rank(IntEnum):
    """The order in which the ways on from a place are tried."""

    BLANKS = 0
    KEYWORD = 1
    HOLE = 2
    HOLE_END = 3


class Edge(NamedTuple):
    """It `reads` a token, a keyword or sign or, if None, blanks. `hole` numbers those of a place in order."""

    reads: TokenKind | str | None
    target: "Node"
    rank: Rank
    hole: int = 0
    is_tight: bool = False


class Node:
    """Other statements may come here if it `may_stop`. It leads to its `links` without reading anything."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.edges: list[Edge] = []
        self.links: list[Node] = []
        self.may_stop = False


class _TightHole(NamedTuple):
    expression: ExpressionClass
    number: int


def holes_at(vertex: Vertex) -> list[tuple[Hole, Vertex]]:
    return [(arc.kind, after) for arc, after in vertex.expressions if isinstance(arc.kind, Hole)]


def leads_to_tight_hole(vertex: Vertex) -> bool:
    """Before any inner statement or line break."""
    found = [vertex]
    for each in found:
        if any(hole.is_tight for hole, _ in holes_at(each)):
            return True
        onward = [after for word, after in each.keywords.items() if word not in LAYOUT_KEYWORDS]
        found += [
            after for after in dict.fromkeys((*onward, *dict(holes_at(each)).values())) if after not in found
        ]
    return False


def closure(nodes: list[Node]) -> tuple[Node, ...]:
    """These and all that they link to, but for those that add nothing."""
    found, seen = list(nodes), set(nodes)
    for node in found:
        found += [each for each in node.links if each not in seen]
        seen.update(node.links)
    return tuple(sorted((each for each in seen if each.edges or each.may_stop), key=lambda each: each.number))


class Automaton:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._count = 0
        self._places: dict[Vertex, Node] = {}
        self._pending: list[Vertex] = []
        self._entries: dict[tuple[str, Node], Node] = {}

    def at(self, vertex: Vertex) -> Node:
        node = self._place(vertex)
        while self._pending:
            self._fill(self._pending.pop())
        return node

    def _node(self) -> Node:
        self._count += 1
        return Node(self._count)

    def _place(self, vertex: Vertex) -> Node:
        if vertex not in self._places:
            self._places[vertex] = self._node()
            self._pending.append(vertex)
        return self._places[vertex]

    def _go_on(self, node: Node, vertex: Vertex, blanks: Rank) -> None:
        """Adds all the ways on from a vertex but its holes."""
        node.may_stop = bool(vertex.statements or (vertex.completed and self._language.layout.several))
        node.edges.append(Edge(None, self._place(vertex), blanks))
        for word, after in vertex.keywords.items():
            if word not in LAYOUT_KEYWORDS:
                node.edges.append(Edge(word, self._place(after), max(blanks, Rank.KEYWORD)))

    def _fill(self, vertex: Vertex) -> None:
        node = self._places[vertex]
        self._go_on(node, vertex, Rank.BLANKS)
        for number, (hole, after) in enumerate(holes_at(vertex)):
            if isinstance(hole.reads, TokenKind):
                node.edges.append(Edge(hole.reads, self._place(after), Rank.HOLE, number))
                continue
            expression, end = reader_of(hole).expression, self._node()
            if hole.is_tight:
                self._go_on(end, after, Rank.HOLE_END)
                node.links.append(self._entry(_TightHole(expression, number), expression.name, end))
                continue
            end.links.append(self._place(after))
            node.links += end.links * expression.may_be_empty
            for terminal in sorted(expression.grammar.terminals):
                edge = Edge(self._terminal(terminal), end, Rank.HOLE, number)
                end.edges.append(edge)
                node.edges += [edge] * (terminal in expression.first_terminals)
            end.edges.append(Edge(None, end, Rank.BLANKS))

    def _terminal(self, symbol: str) -> TokenKind | str | None:
        """None for a nonterminal. One that stands for a token, such as a text in pieces, counts as that."""
        vocabulary, name = self._language.vocabulary, symbol.partition(HELPER)[0].partition(".")[0]
        role = vocabulary.roles.get(name)
        return literal_text(symbol) or (role.token if role else vocabulary.tokens.get(name))

    def _entry(self, hole: _TightHole, symbol: str, then: Node, outer: tuple[str, ...] = ()) -> Node:
        """The node from which all that the symbol derives leads to `then`."""
        if (symbol, then) in self._entries:
            return self._entries[symbol, then]
        if outer.count(symbol) >= _MOST_NESTED or len(outer) > _DEEPEST or self._count > _MOST_NODES:
            return then
        node = self._entries[symbol, then] = self._node()
        if reads := self._terminal(symbol):
            node.edges.append(Edge(reads, then, Rank.HOLE, hole.number, is_tight=True))
            return node
        bodies = [rule.body for rule in hole.expression.grammar.rules if rule.head == symbol]
        end = then
        if any(body[:1] == (symbol,) for body in bodies):
            end = self._node()
            end.links.append(then)
        for body in bodies:
            is_round, start = body[:1] == (symbol,), end
            for each in reversed(body[is_round:]):
                start = self._entry(hole, each, start, (*outer, symbol))
            (end if is_round else node).links.append(start)
        return node
