"""The tree of a line or of a whole document, made on demand by walking again and taking notes."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from attrs import define, field

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line
from kwls.analysis.model.stack import Context, scope_of
from kwls.analysis.statements.parser import LineWalker
from kwls.analysis.symbols.name_table import Declaration
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.names import Namespace
from kwls.grammar.statements import Hole, Reader, Slot, StatementForm
from kwls.grammar.token_lists import Tokens
from kwls.text.positions import Range
from kwls_parsers import LimitExceeded, Token, Tree, build_tree
from kwls_parsers.keywords import Arc, Expression, Frame, Keyword, Production, Statement, Vertex


class Reference(NamedTuple):
    """What a name stands for. `declaration` is None if it is built in or undefined."""

    namespace: Namespace
    declaration: Declaration | None
    declares: bool


@define(eq=False)
class LineNode:
    """`references` and `roles` go by index of token. `owner` is the innermost statement at its start."""

    document: Document
    line: Line
    number: int
    text: str
    tokens: Tokens = field(init=False)
    owner: "StatementNode" = field(init=False)
    parts: list["Part"] = field(factory=list)
    references: dict[int, list[Reference]] = field(factory=dict)
    roles: dict[int, Token] = field(factory=dict)
    is_damaged: bool = False

    def range(self, start: int, stop: int) -> Range:
        """Of the tokens from `start` up to `stop`."""
        first, last = self.tokens.span(start, stop)
        if self.text is self.line.text:
            return Range.on_line(self.number, first, last)
        return self.document.range_of(self.line, first, last)


@define(eq=False, slots=False)
class Part:
    """A keyword, a filled hole or, with `child`, an inner statement. `start` and `stop` index tokens.

    `arc` is None for a statement that recovery let in. `owner` is None for the line's label.
    """

    owner: "StatementNode | None"
    line: LineNode
    arc: Arc | None
    start: int
    stop: int
    child: "StatementNode | None" = None
    is_broken: bool = False

    @property
    def slot(self) -> Slot | None:
        """The place in the owner's production that this fills."""
        if self.arc is None:
            return None
        production = self.owner and self.owner.production
        leaf = next((leaf for each, leaf in self.arc.leaves if each is production), self.arc.label)
        slot: Slot | None = leaf.tag
        return slot

    @property
    def keyword(self) -> str | None:
        return self.arc.label.word if self.arc and isinstance(self.arc.label, Keyword) else None

    @property
    def hole(self) -> Hole | None:
        kind = self.arc.label.kind if self.arc and isinstance(self.arc.label, Expression) else None
        return kind if isinstance(kind, Hole) else None

    @property
    def range(self) -> Range:
        return self.child.range if self.child else self.line.range(self.start, self.stop)

    @cached_property
    def expression(self) -> Tree | None:
        """Its rules index the `alternatives` of the hole's class, and its leaves the line's tokens."""
        hole, tokens = self.hole, self.line.tokens
        if hole is None or not isinstance(hole.reads, Reader) or self.is_broken:
            return None
        places = range(self.start, self.stop)
        kinds = [hole.soft_words.get(tokens.words[place], tokens.kinds[place]) for place in places]
        loose = hole.reads.expression.with_any_role(kinds)
        for sentence in ([self.line.roles.get(*pair) for pair in zip(places, loose, strict=True)], loose):
            try:
                stop, derivation, _ = hole.reads.engines.read(sentence)
            except LimitExceeded:
                return None
            if stop == len(sentence) and derivation is not None:
                return build_tree(hole.reads.expression.grammar, derivation, self.start)
        return None


@define(eq=False)
class StatementNode:
    """`vertex` is as far as it got. The root is the whole file.

    In the tree of a single line, statements that began above lack their earlier parts (`note.line` says where
    they began), and those that end with their last inner statement may be missing.
    """

    parent: "StatementNode | None"
    vertex: Vertex
    note: Context
    range: Range
    parts: list[Part] = field(factory=list)

    @property
    def production(self) -> Production:
        """Of an unfinished statement, the first that it could still be."""
        return (self.vertex.completed or self.vertex.productions)[0]

    @property
    def form(self) -> StatementForm:
        form: StatementForm = self.production.tag
        return form

    def descendants(self) -> Iterator["StatementNode"]:
        """In the order of the text."""
        pending = [self]
        while pending:
            node = pending.pop()
            if node is not self:
                yield node
            pending += (part.child for part in reversed(node.parts) if part.child)


class DocumentTree(NamedTuple):
    root: StatementNode
    lines: list[LineNode]
    """Without those that continue another."""


def line_tree(document: Document, number: int) -> LineNode:
    """The price is that of one line. The document must be settled."""
    number = document.head_of(min(number, len(document.lines) - 1))
    entry = document.lines[number].entry
    assert entry is not None
    return Recorder(document).record(number, entry)[0]


def document_tree(document: Document) -> DocumentTree:
    """The document must be settled."""
    recorder, state, lines = Recorder(document), document.root, []
    for number in range(len(document.lines)):
        if not document.continues(number - 1):
            line, state = recorder.record(number, state)
            lines.append(line)
    while recorder.node.parent:
        recorder.leave()
    return DocumentTree(recorder.node, lines)


class _Referrer(Resolver):
    node: LineNode
    known: dict[tuple[Namespace, int], list[Declaration]]
    """The document's own declarations on the line, by namespace and column."""

    def start(self, node: LineNode) -> None:
        self.node, self.known = node, {}
        for each in (*node.line.declares, *node.line.outline):
            if isinstance(each, Declaration):
                self.known.setdefault((each.namespace, each.start), []).append(each)

    def refer(self, index: int, namespace: Namespace, declaration: Declaration | None) -> None:
        place = (self.line, self.tokens.starts[index])
        declares = declaration is not None and (declaration.line, declaration.start) == place
        if declaration is not None and declaration.line is self.line:
            # This walk may have made it anew. Give the one that the document knows.
            same = self.known.get((namespace, declaration.start), [])
            declaration = next(
                (each for each in same if scope_of(each.holder) is scope_of(declaration.holder)),
                same[0] if same else declaration,
            )
        self.node.references.setdefault(index, []).append(Reference(namespace, declaration, declares))


class Recorder(LineWalker):
    records = True
    names: _Referrer

    def __init__(self, document: Document) -> None:
        super().__init__(document, _Referrer(document))
        self._node: StatementNode | None = None

    @property
    def node(self) -> StatementNode:
        """The statement that the walker is in."""
        if self._node is None:
            self._node = StatementNode(None, self.vertex, self.note, self._here())
        return self._node

    def record(self, number: int, entry: Frame, text: str | None = None) -> tuple[LineNode, Frame]:
        """Walk line `number`, or `text` in its place. Gives the stack after it too."""
        line = self.document.lines[number]
        if text is None:
            text = (self.document.logical_text(number) or "") if self.layout.continuation else line.text
        node = LineNode(self.document, line, number, text)
        self.names.start(node)
        state = self.walk_line(line, text, entry)
        node.is_damaged = self.problems_before_error is not None
        if not node.parts:
            node.owner = self.node
        for read in self.names.reads:
            self.document.names.prune(read)
        return node, state

    def begin(self, line: Line, text: str, entry: Frame) -> None:
        super().begin(line, text, entry)
        self.names.node.tokens = self.tokens

    def _here(self) -> Range:
        return self.names.node.range(self.position, self.position)

    def _add(self, part: Part) -> None:
        node, line = self.node, part.line
        if not line.parts:
            line.owner = node
        line.parts.append(part)
        if part.owner:
            node.parts.append(part)
            if part.stop > part.start:
                node.range = Range(node.range.start, part.range.end)

    def _arc(self, target: Vertex, label: object) -> Arc | None:
        return next((arc for arc in self.vertex.arcs if arc.target is target and arc.label == label), None)

    def take_keyword(self, target: Vertex) -> None:
        arc = self._arc(target, Keyword(self.words[self.position]))
        self._add(Part(self.node, self.names.node, arc, self.position, self.position + 1))
        super().take_keyword(target)

    def read_expression(self, expression: Expression) -> bool:
        start, is_label = self.position, expression is self.layout.label
        is_whole = super().read_expression(expression)
        arc = next(
            (arc for arc in self.vertex.arcs if arc.label is expression), Arc(expression, self.vertex, ())
        )
        self._add(
            Part(
                None if is_label else self.node,
                self.names.node,
                arc,
                start,
                self.position,
                None,
                not is_whole,
            )
        )
        return is_whole

    def note_roles(self, tokens: list[Token], start: int) -> None:
        self.names.node.roles.update(enumerate(tokens, start))

    def move(self, target: Vertex) -> None:
        node = self.node
        super().move(target)
        node.vertex, node.note = target, self.note

    def enter(self, target: Vertex, source: Vertex) -> None:
        parent = self.node
        child = StatementNode(parent, source, self.note, self._here())
        arc = self._arc(target, Statement((source.type,)))
        part = Part(parent, self.names.node, arc, self.position, self.position, child)
        parent.parts.append(part)
        parent.vertex, self._node = target, child
        super().enter(target, source)
        if isinstance(namespace := child.form.declaration, Namespace):
            words = child.form.text.split()
            found = self.names.look_up(namespace, namespace.key(child.form.text))
            for index in range(self.position, self.position + len(words)):
                self.names.refer(index, namespace, found)

    def finish(self) -> None:
        node = self.node
        super().finish()
        node.parent = node.parent or StatementNode(None, self.vertex, self.note, node.range)
        self.leave()

    def leave(self) -> None:
        node = self.node
        assert node.parent is not None
        start, end = node.parent.range
        if node.range.end > node.range.start:
            node.parent.range = Range(start, max(end, node.range.end))
        self._node = node.parent
