"""A finite automaton for the statements that have tight holes, where what came before decides each token.

It is only near to the grammar: a class that is not tight counts as any run of its terminals, and in a tight
one, a rule doesn't know from where it was reached but for the quotes and brackets round it.
"""

from enum import IntEnum
from typing import NamedTuple

from kwls.generate.highlighting.rules import BRACKETS, QUOTES
from kwls.grammar.expressions import HELPER, ExpressionClass
from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import TokenKind, literal_text
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, reader_of
from kwls_parsers.keywords import Vertex

_MOST_NESTED = 2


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
    """Other statements may come here if it `may_stop`. It leads to its `links` without reading anything.

    In a tight hole, `opener` is the outermost quote or bracket that is open.
    """

    def __init__(self, number: int, opener: str) -> None:
        self.number = number
        self.opener = opener
        self.edges: list[Edge] = []
        self.links: list[Node] = []
        self.may_stop = False


class _Use(NamedTuple):
    """A nonterminal, with the quotes and brackets that are open round it."""

    symbol: str
    openers: tuple[str, ...]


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

    def at(self, vertex: Vertex) -> Node:
        node = self._place(vertex)
        while self._pending:
            self._fill(self._pending.pop())
        return node

    def _node(self, opener: str = "") -> Node:
        self._count += 1
        return Node(self._count, opener)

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
                self._write_out(expression, number, node, end)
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

    def _write_out(self, expression: ExpressionClass, hole: int, start: Node, end: Node) -> None:
        """All uses of a nonterminal that have the same openers round them share one pair of nodes."""
        bodies: dict[str, list[tuple[str, ...]]] = {}
        for rule in expression.grammar.rules:
            bodies.setdefault(rule.head, []).append(rule.body)
        ends: dict[_Use, tuple[Node, Node]] = {}
        pending: list[_Use] = []

        def link(node: Node, use: _Use, after: Node) -> None:
            if use not in ends:
                ends[use] = self._node(), self._node()
                pending.append(use)
            node.links.append(ends[use][0])
            ends[use][1].links.append(after)

        link(start, _Use(expression.name, ()), end)
        for use in pending:
            for body in bodies.get(use.symbol, ()):
                inside = _openers_after_each(body, use.openers)
                if any(len(each) > _MOST_NESTED for each in inside):
                    continue
                node = self._node(*use.openers[:1])
                ends[use][0].links.append(node)
                for symbol, openers in zip(body, inside, strict=True):
                    after = self._node(*openers[:1])
                    if reads := self._terminal(symbol):
                        node.edges.append(Edge(reads, after, Rank.HOLE, hole, is_tight=True))
                    else:
                        link(node, _Use(symbol, openers), after)
                    node = after
                node.links.append(ends[use][1])


def _openers_after_each(body: tuple[str, ...], outer: tuple[str, ...]) -> list[tuple[str, ...]]:
    """The quotes and brackets that are open after each symbol of a rule, as their last characters."""
    found, openers = [], outer
    for symbol in body:
        last = (literal_text(symbol) or " ")[-1]
        if len(openers) > len(outer) and last == BRACKETS.get(openers[-1], openers[-1]):
            openers = openers[:-1]
        elif last in (*BRACKETS, *QUOTES) and len(body) > 1:
            openers = (*openers, last)
        found.append(openers)
    return found
