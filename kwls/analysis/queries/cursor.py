"""The walker's state at a cursor: it walks the text before it, and stops without ending the line."""

from collections.abc import Iterator
from typing import NamedTuple

from kwls.analysis.holes.roles import with_own_roles
from kwls.analysis.incremental.document import Document
from kwls.analysis.messages.syntax_errors import continuations
from kwls.analysis.model.lines import Line
from kwls.analysis.model.stack import Context
from kwls.analysis.queries.tree import LineNode, Recorder
from kwls.analysis.statements.line_rules import take_label
from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.statements import Hole, Reader, StatementForm
from kwls.grammar.tokens import TokenKind
from kwls.text.positions import Position
from kwls_parsers import LimitExceeded
from kwls_parsers.keywords import Frame, Production, Vertex


class Way(NamedTuple):
    """A vertex whose arcs may take the next word. Its statement arcs may need a separator first."""

    vertex: Vertex
    note: Context
    may_start: bool = True


class Opening(NamedTuple):
    """A hole that may take the next token, as one of `terminals`. `expression` is None if it is one token."""

    hole: Hole
    expression: ExpressionClass | None
    terminals: frozenset[str]
    note: Context


class Phrase(NamedTuple):
    """Keywords up to the cursor that may be only the beginning of a statement's name."""

    words: tuple[str, ...]
    ways: list[Way]


def text_before(document: Document, position: Position) -> str:
    """From the start of the logical line."""
    head = document.head_of(position.line)
    above = sum(len(line.text) + 1 for line in document.lines.all[head : position.line])
    column = min(position.column, len(document.lines[position.line].text))
    return (document.logical_text(head) or "")[: above + column]


def is_allowed(production: Production, within: int) -> bool:
    form: StatementForm = production.tag
    return form.refusal is None and (form.within is None or bool(form.within.bit & within))


class Cursor(Recorder):
    """Walks `text` in the place of line `number`. The document must be settled.

    It `is_lost` if the text has a mistake from which the walker didn't recover before the cursor.
    """

    def __init__(self, document: Document, number: int, text: str) -> None:
        super().__init__(document)
        self.is_lost = False
        self.phrase: Phrase | None = None
        self.number = document.head_of(number)
        entry = document.lines[self.number].entry
        assert entry is not None
        self.tree: LineNode = self.record(self.number, entry, text)[0]
        self.terminals, self.is_mid_expression = self._expression_so_far()
        self.forget_reads()

    def forget_reads(self) -> None:
        """Looking a name up makes an entry for it, which must not stay behind in the document."""
        for read in self.names.reads:
            self.document.names.prune(read)
        self.names.reads = []

    def walk_line(self, line: Line, text: str, entry: Frame) -> Frame:
        self.begin(line, text, entry)
        if self.indentation:
            self.indentation.align()
        if self.layout.label and self.words[0]:
            take_label(self)
        self.is_lost = self.layout.label_required and not self.words[0]
        while not self.is_lost and not (self.walk() or self.pass_separators()) and self.words[self.position]:
            self.is_lost = not self.recovery.recover()
        return self.suspend(self.vertex)

    def end_line(self) -> bool:
        return not self.words[self.position] or super().end_line()

    def find_statement(self, vertex: Vertex) -> tuple[Vertex, Vertex] | None:
        if self._by_phrase and self.phrase is None:
            kinds = self.tokens.kinds[self.position : -1]
            if kinds and self.language.keyword_kinds.issuperset(kinds):
                self.phrase = Phrase(tuple(self.words[self.position : -1]), self._ways())
        return super().find_statement(vertex)

    def _expression_so_far(self) -> tuple[frozenset[str], bool]:
        """How the expression at the cursor may go on, and whether it must."""
        terminals = frozenset() if self.is_lost else continuations(self)
        if terminals and self.last_expression and self.last_expression[0].expression.roles:
            reader, kinds, start, stop = self.last_expression
            tokens = with_own_roles(self, reader.engines, kinds[start:stop], start)
            try:
                length, derivation, _ = reader.engines.read(tokens)
                if length == len(tokens):
                    return reader.engines.expected(tokens), derivation is None or bool(self.broken)
            except LimitExceeded:
                pass
        return terminals, bool(self.broken)

    def ways(self) -> list[Way]:
        """Innermost first."""
        return [] if self.is_lost or self.is_mid_expression else self._ways()

    def _ways(self) -> list[Way]:
        is_free = self.position == self.first or (self.several and self.layout.separator is None)
        may_leave = is_free or self.layout.separator is not None
        ways: list[Way] = []
        frame: Frame | None = self.suspend(self.vertex)
        while frame is not None:
            vertices = [frame.vertex]
            for vertex in vertices:
                vertices += [
                    after for hole, after in vertex.expressions if hole.optional and after not in vertices
                ]
            may_start = is_free or not ways
            ways += [Way(vertex, frame.note, may_start) for vertex in vertices]
            frame = frame.below if may_leave and any(vertex.completed for vertex in vertices) else None
        return ways

    def statement_types(self, ways: list[Way]) -> dict[str, Context]:
        """The types of statement that may start, each with the note that it would get."""
        found: dict[str, Context] = {}
        for vertex, note, may_start in ways:
            for type in vertex.statements if may_start else ():
                within = note.within | self.language.type_bits.get(type, 0)
                found.setdefault(type, note._replace(within=within, bindings={}))
        return found

    def openings(self) -> Iterator[Opening]:
        if self.terminals and self.last_expression:
            hole = next(part.hole for part in reversed(self.tree.parts) if part.hole)
            note = self.note._replace(bindings={})
            yield Opening(hole, self.last_expression[0].expression, self.terminals, note)
        ways = self.ways()
        places = [(way.vertex, way.note) for way in ways]
        unannounced = {source.type: source for way in ways for _, source in way.vertex.unannounced}
        types = self.statement_types(ways)
        places += [(source, types[type]) for type, source in unannounced.items() if type in types]
        for vertex, note in places:
            for arc, after in vertex.expressions:
                fresh = arc.kind
                assert isinstance(fresh, Hole)
                if not any(is_allowed(production, note.within) for production in after.productions):
                    continue
                if isinstance(fresh.reads, Reader):
                    yield Opening(fresh, fresh.reads.expression, fresh.reads.engines.expected(()), note)
                elif isinstance(fresh.reads, TokenKind):
                    yield Opening(fresh, None, frozenset((fresh.reads.name,)), note)


def word_start(document: Document, text: str) -> int | None:
    """Where the word, or the unclosed text, at the end of `text` starts. None in a comment."""
    tokens, start = document.language.lexer.scan(text), len(text)
    if tokens.comment is not None:
        return None
    # A word that is typed in the wrong case may fall into several tokens.
    for index in reversed(range(len(tokens))):
        first, is_last = tokens.texts[index][0], start == len(text)
        if tokens.end(index) != start:
            break
        if is_last and (tokens.kinds[index].endswith(".unclosed") or first.isdigit()):
            return tokens.starts[index]
        if not (first.isalpha() or first == "_"):
            break
        start = tokens.starts[index]
    return start
