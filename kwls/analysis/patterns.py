"""Statement types that a program declares."""

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from attrs import evolve, field, frozen

from kwls.analysis.expressions import read_expression
from kwls.analysis.lines import Line
from kwls.analysis.problems import Problem, Span
from kwls.grammar.statements import Hole, PatternSyntax, Reader, Slot, StatementForm, arc_for
from kwls.grammar.terms import build
from kwls.grammar.tokens import literal_kind, literal_text
from kwls_parsers.affix import Affix, Value
from kwls_parsers.keywords import (
    Constructor,
    Expression,
    Item,
    Keyword,
    KeywordGraph,
    Production,
    Repeat,
    Statement,
    Vertex,
    breaches,
    leaves,
)

if TYPE_CHECKING:
    from kwls.analysis.document import Document
    from kwls.analysis.walker import LineWalker

_BREACHES = {
    "R1": "a pattern must start with a keyword",
    "R2": "an expression can't come straight after another hole; put a keyword between them",
    "R3": "a keyword must follow these statements, to show where they end",
}


class DeclaredStatement:
    """`spans` has the columns of each keyword and hole of the pattern.

    One that is not `sound` has a mistake. It claims no keywords, and only keeps its uses from being errors.
    """

    def __init__(
        self, document: "Document", line: Line, type: str, items: list[Item], spans: list[tuple[int, int]]
    ) -> None:
        self.document = document
        self.line = line
        self.spans = spans
        self.sound = True
        self.users, self.is_watched = 0, False
        self.leaves = list(leaves(items))
        text = " ".join(leaf.tag.text for leaf in self.leaves)
        self.production = Production(type, tuple(items), StatementForm(text, declaration=self))
        plain = Constructor.of(self.production)
        self.constructor = DeclaredConstructor(plain.keywords, plain.leading, statement=self)

    @property
    def start(self) -> int:
        return self.spans[0][0]

    @property
    def end(self) -> int:
        return self.spans[-1][1]

    @property
    def signature(self) -> tuple[Any, ...]:
        return self.production.type, self.production.items, self.production.tag.text, self.sound

    def update(self, newer: "DeclaredStatement") -> None:
        self.spans = newer.spans

    def keyword_span(self, index: int) -> Span:
        spans = [
            span for span, leaf in zip(self.spans, self.leaves, strict=True) if isinstance(leaf, Keyword)
        ]
        return Span(self.document, self.line, *spans[index])

    @cached_property
    def source(self) -> Vertex:
        graph = KeywordGraph([self.production], base=self.document.language.graph)
        return graph.sources[self.production.type]


@frozen(eq=False)
class DeclaredConstructor(Constructor):
    statement: DeclaredStatement = field(kw_only=True)


def read_pattern(walker: "LineWalker", hole: Hole, syntax: PatternSyntax) -> bool:
    """Read keywords and holes for as long as there are any. False if a hole is broken."""
    tokens, kinds = walker.tokens, walker.tokens.kinds_with(hole.soft_words)
    items: list[Item] = []
    spans = []
    whole = True
    while whole and kinds[start := walker.position] in hole.first:
        if kinds[start] in walker.language.keyword_kinds:
            items.append(Keyword(tokens.words[start], Slot(None, tokens.texts[start])))
            walker.position += 1
            spans.append(tokens.span(start, start + 1))
            continue
        values = read_expression(walker, syntax.holes.engines, kinds)
        walker.last_expression = (syntax.holes, kinds, start, walker.position)
        whole = values is not None and walker.position > start
        if whole and values and isinstance(values[0], Affix) and values[0].name.isdigit():
            items.append(_item(syntax, values[0], _slot(walker, start)))
            spans.append(tokens.span(start, walker.position))
    if whole:
        walker.last_pattern = (syntax, walker.position)
    if items:
        statement = DeclaredStatement(walker.document, walker.line, syntax.declares.name, items, spans)
        flaw = _flaw(walker, statement) if whole else None
        if flaw:
            walker.fail(flaw)
        statement.sound = whole and not flaw
        walker.outline.append(statement)
    return whole


def _slot(walker: "LineWalker", start: int) -> Slot:
    tokens, stop = walker.tokens, walker.position
    names = (tokens.texts[at] for at in range(start, stop) if literal_text(tokens.kinds[at]) is None)
    first, last = tokens.span(start, stop)
    return Slot(next(names, None), walker.text[first:last])


def _item(syntax: PatternSyntax, meaning: Affix, slot: Slot) -> Item:
    template, names = syntax.meanings[int(meaning.name)]
    bindings: dict[str, Value] = dict(zip(names, meaning.args, strict=True))
    if isinstance(template, Expression) and isinstance(hole := template.kind, Hole):
        terms: tuple[Any, ...] = tuple(build(term, bindings) for term in hole.terms)
        return arc_for(evolve(hole, terms=terms), slot)
    statement = next(leaf for leaf in leaves([template]) if isinstance(leaf, Statement))
    named = evolve(statement, tag=slot)
    return evolve(template, items=(named,)) if isinstance(template, Repeat) else named


def _flaw(walker: "LineWalker", statement: DeclaredStatement) -> Problem | None:
    places = {id(leaf): place for place, leaf in enumerate(statement.leaves)}
    found = [
        (places[id(each.leaf)], _BREACHES[each.restriction])
        for each in breaches(statement.production)
        if each.leaf
    ]
    if not isinstance(statement.production.items[0], Keyword):
        found.insert(0, (0, _BREACHES["R1"]))
    for place, (before, leaf) in enumerate(pairwise(statement.leaves), 1):
        if isinstance(leaf, Expression) and isinstance(before, Statement):
            found.append((place, _BREACHES["R2"]))
        elif isinstance(leaf, Keyword) and isinstance(before, Expression) and _continues(before, leaf.word):
            found.append((place, f"{leaf.word} could also go on with the expression before it"))
    repeated = [place for place, item in enumerate(statement.production.items) if isinstance(item, Repeat)]
    found += [
        (place, _BREACHES["R3"])
        for place in repeated
        if place + 1 == len(statement.leaves) or not isinstance(statement.leaves[place + 1], Keyword)
    ]
    if not found:
        return None
    place, message = min(found, key=lambda each: each[0])
    return Problem(*statement.spans[place], "bad-pattern", message)


def _continues(expression: Expression, word: str) -> bool:
    reader = expression.kind.reads if isinstance(expression.kind, Hole) else None
    return isinstance(reader, Reader) and reader.continuation(literal_kind(word)) is not None
