"""The nodes of a chunk's tree, or of a whole document's. `recording` makes them on demand."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from attrs import define, field

from kwls.analysis.checking.calls import NotedCall
from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.records import Declaration, Outline
from kwls.analysis.model.stack import OpenStatement
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.names import Namespace
from kwls.grammar.statements import Hole, Reader, Slot, StatementForm
from kwls.text.positions import Range
from kwls_parsers import LimitExceeded, Token, Tree, build_tree
from kwls_parsers.keywords import Arc, Expression, Frame, Keyword, Production, Vertex


class Reference(NamedTuple):
    """What a name stands for. `declaration` is None if it is built in or undefined."""

    namespace: Namespace
    declaration: Declaration | None
    declares: bool


@define(eq=False)
class ChunkTree:
    """A chunk, or another `text` in its place. It starts on line `number`.

    `references` and `roles` go by index of token. `owner` is the innermost statement at its start.
    `calls` go by the chunk and token of their names, since one may have begun further up.
    """

    document: Document
    chunk: Chunk
    number: int
    text: str
    tokens: Tokens = field(init=False)
    owner: "StatementNode" = field(init=False)
    parts: list["Part"] = field(factory=list)
    references: dict[int, list[Reference]] = field(factory=dict)
    roles: dict[int, Token] = field(factory=dict)
    calls: dict[tuple[Chunk, int], NotedCall] = field(factory=dict)
    is_damaged: bool = False

    @property
    def outline(self) -> Outline:
        return self.document.outline_of(self.chunk)

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Like `outline`, those that the document has for the chunk's own text."""
        return self.document.problems.get(self.chunk, ())

    def range(self, start: int, stop: int) -> Range:
        """Of the tokens from `start` up to `stop`."""
        first, last = self.tokens.span(start, stop)
        if self.text is self.chunk.line.text:
            return Range.on_line(self.number, first, last)
        return self.document.file.range_of(self.chunk, first, last)


@define(eq=False, slots=False)
class Part:
    """A keyword, a filled hole or, with `child`, an inner statement. `start` and `stop` index tokens.

    `arc` is None for a statement that recovery let in. `owner` is None for the chunk's label.
    """

    owner: "StatementNode | None"
    tree: ChunkTree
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
        return self.child.range if self.child else self.tree.range(self.start, self.stop)

    @cached_property
    def expression(self) -> Tree | None:
        """Its rules index the `alternatives` of the hole's class, and its leaves the chunk's tokens."""
        hole, tokens = self.hole, self.tree.tokens
        if hole is None or not isinstance(hole.reads, Reader) or self.is_broken:
            return None
        places = range(self.start, self.stop)
        kinds = [hole.soft_words.get(tokens.words[place], tokens.kinds[place]) for place in places]
        loose = hole.reads.expression.with_any_role(kinds)
        for sentence in ([self.tree.roles.get(*pair) for pair in zip(places, loose, strict=True)], loose):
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

    In the tree of a single chunk, statements that began above lack their earlier parts (`note.chunk` says
    where they began), and those that end with their last inner statement may be missing.
    """

    parent: "StatementNode | None"
    vertex: Vertex
    note: OpenStatement
    range: Range
    below: Frame | None
    """The stack under it."""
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
