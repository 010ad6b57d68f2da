"""Statement types that a program declares."""

from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from attrs import evolve, field, frozen

from kwls.analysis.holes.expressions import read_expression
from kwls.analysis.model.lines import Line
from kwls.analysis.model.problems import Problem, Span
from kwls.grammar.statements import Hole, PatternSyntax, Reader, Slot, StatementForm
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
    from kwls.analysis.incremental.document import Document
    from kwls.analysis.statements.parser import LineWalker

_BREACHES = {
    "R1": "a pattern must start with a keyword",
    "R2": "an expression can't come straight after another hole; put a keyword between them",
    "R3": "a keyword must follow these statements, to show where they end",
}

_Piece = tuple[Affix | None, int, int]
"""What a hole of a pattern means, or None for a keyword, and its tokens."""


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
        self.flaw: tuple[int, str] | None = None
        """The place of the first hole or keyword that breaks the shape, and how it does."""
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
        return self.production.type, self.production.items, self.production.tag.text, self.sound, self.flaw

    def update(self, newer: "DeclaredStatement") -> None:
        self.spans = newer.spans

    def keyword_span(self, index: int) -> Span:
        spans = [
            span for span, leaf in zip(self.spans, self.leaves, strict=True) if isinstance(leaf, Keyword)
        ]
        return Span(self.document, self.line, *spans[index])

    @cached_property
    def places(self) -> dict[int, int]:
        """The index of each leaf, by the identity of its slot."""
        return {id(leaf.tag): place for place, leaf in enumerate(self.leaves)}

    @cached_property
    def source(self) -> Vertex:
        graph = KeywordGraph([self.production], base=self.document.language.graph)
        return graph.sources[self.production.type]


@frozen(eq=False)
class DeclaredConstructor(Constructor):
    statement: DeclaredStatement = field(kw_only=True)


def read_pattern(walker: "LineWalker", hole: Hole, syntax: PatternSyntax) -> bool:
    """Read keywords and holes for as long as there are any. False if a hole is broken."""
    kinds = walker.tokens.kinds_with(hole.soft_words)
    pieces: list[_Piece] = []
    whole = True
    while whole and kinds[start := walker.position] in hole.first:
        if kinds[start] in walker.language.keyword_kinds:
            walker.position += 1
            pieces.append((None, start, walker.position))
            continue
        values = read_expression(walker, syntax.holes.engines, kinds)
        walker.last_expression = (syntax.holes, kinds, start, walker.position)
        whole = values is not None and walker.position > start
        if whole and values and isinstance(values[0], Affix) and values[0].name.isdigit():
            pieces.append((values[0], start, walker.position))
    if whole:
        walker.last_pattern = (syntax, walker.position)
    if pieces:
        statement = _outlined(walker, pieces[0][1]) or _statement(walker, syntax, pieces, whole)
        if statement.flaw:
            place, message = statement.flaw
            walker.fail(Problem(*statement.spans[place], "bad-pattern", message))
        walker.outline.append(statement)
    return whole


def _outlined(walker: "LineWalker", index: int) -> DeclaredStatement | None:
    """The first stage has usually made it already."""
    if not walker.resolves_names or walker.records:
        return None
    statements = (each for each in walker.line.outline if isinstance(each, DeclaredStatement))
    return next((each for each in statements if each.start == walker.tokens.starts[index]), None)


def _statement(
    walker: "LineWalker", syntax: PatternSyntax, pieces: list[_Piece], whole: bool
) -> DeclaredStatement:
    items = [_item(walker, syntax, *piece) for piece in pieces]
    spans = [walker.tokens.span(start, stop) for _, start, stop in pieces]
    statement = DeclaredStatement(walker.document, walker.line, syntax.declares.name, items, spans)
    statement.flaw = _flaw(statement) if whole else None
    statement.sound = whole and not statement.flaw
    return statement


def _item(walker: "LineWalker", syntax: PatternSyntax, meaning: Affix | None, start: int, stop: int) -> Item:
    tokens = walker.tokens
    if meaning is None:
        return Keyword(tokens.words[start], Slot(None, tokens.texts[start]))
    names = (tokens.texts[at] for at in range(start, stop) if literal_text(tokens.kinds[at]) is None)
    slot = Slot(next(names, None), walker.text[slice(*tokens.span(start, stop))])
    template = syntax.meanings[int(meaning.name)][0]
    if isinstance(template, Expression):
        return Expression(_hole(syntax, meaning), template.first, template.optional, template.bounded, slot)
    named = evolve(next(leaf for leaf in leaves([template]) if isinstance(leaf, Statement)), tag=slot)
    return evolve(template, items=(named,)) if isinstance(template, Repeat) else named


@lru_cache(maxsize=64)
def _hole(syntax: PatternSyntax, meaning: Affix) -> Hole:
    template, names = syntax.meanings[int(meaning.name)]
    assert isinstance(template, Expression) and isinstance(template.kind, Hole)
    bindings: dict[str, Value] = dict(zip(names, meaning.args, strict=True))
    terms: tuple[Any, ...] = tuple(build(term, bindings) for term in template.kind.terms)
    return evolve(template.kind, terms=terms)


def _flaw(statement: DeclaredStatement) -> tuple[int, str] | None:
    found = [
        (statement.places[id(each.leaf.tag)], _BREACHES[each.restriction])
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
    return min(found, key=lambda each: each[0], default=None)


def _continues(expression: Expression, word: str) -> bool:
    reader = expression.kind.reads if isinstance(expression.kind, Hole) else None
    return isinstance(reader, Reader) and reader.continuation(literal_kind(word)) is not None
