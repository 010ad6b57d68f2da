"""How far a line is indented, and how far the structure says that it should be."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line
from kwls.analysis.queries.recording import tree_at
from kwls.analysis.queries.stacks import stack_at
from kwls.analysis.queries.tree import ChunkTree
from kwls.grammar.language import Language
from kwls.grammar.statements import INDENT, Hole
from kwls.text.lines import TAB_WIDTH, indent_width, indentation
from kwls_parsers.keywords import Arc, Statement, Vertex

_LINES_SAMPLED = 2_000
_INDENTED_LINES_SAMPLED = 100
_USUAL_STEPS = range(2, TAB_WIDTH + 1)
_SYNTAX_CODES = ("unexpected-token", "unexpected-end", "ambiguous-expression")


class Step(NamedTuple):
    """One level of indentation."""

    width: int = 4
    uses_tabs: bool = False

    @classmethod
    def tab(cls) -> "Step":
        return cls(TAB_WIDTH, uses_tabs=True)

    def blanks(self, width: int) -> str:
        tabs, spaces = divmod(width, TAB_WIDTH) if self.uses_tabs else (0, width)
        return "\t" * tabs + " " * spaces


class Anchor(NamedTuple):
    """A line goes by the `line` that began the statement round it. None is the margin."""

    line: Line | None
    is_inside: bool = False


def is_broken(node: ChunkTree) -> bool:
    return node.is_damaged or any(problem.code in _SYNTAX_CODES for problem in node.problems)


def has_nesting(language: Language) -> bool:
    """If no statement with a keyword can be inside another, indentation is the author's own affair."""
    return any(vertex.starts and vertex.type in language.types for vertex in language.graph.vertices)


def margin_end(language: Language, text: str) -> int:
    """Where indentation starts: after the line's label and one blank, if it has a label."""
    hole = language.layout.label and language.layout.label.kind
    if not isinstance(hole, Hole):
        return 0
    tokens = language.lexer.scan(text, 0, hole.local_tokens)
    return min(tokens.end(0) + 1, tokens.starts[1]) if tokens.kinds[0] in hole.first else 0


def width_of(language: Language, text: str) -> int:
    return indent_width(text[margin_end(language, text) :])


def anchor_of(node: ChunkTree) -> Anchor:
    """For layouts in which indentation means nothing."""
    statement = next((part.owner for part in node.parts if part.owner), node.owner)
    child = None
    while statement.note.chunk is node.chunk and statement.parent:
        statement, child = statement.parent, statement
    opener = statement.note.chunk
    if opener is None or child is None:
        return Anchor(opener.line if opener else None)
    arc = next(part.arc for part in statement.parts if part.child is child)
    return Anchor(opener.line, not (arc and _is_next_link(arc)))


def _is_next_link(arc: Arc) -> bool:
    """A statement of another sort straight after a body, such as an ELSE, goes on with a chain."""
    return any(
        item is leaf
        and isinstance(before, Statement)
        and isinstance(item, Statement)
        and not set(item.types) >= set(before.types)
        for production, leaf in arc.leaves
        for before, item in pairwise(production.items)
    )


def width_ahead(document: Document, number: int, step: Step) -> int:
    """For a statement that is about to be typed on this line."""
    frame = stack_at(document, number)
    if document.language.layout.indent:
        return (frame.note.indents[0] if frame.note.indents else 0) + step.width * awaits_block(frame.vertex)
    while frame.below and frame.vertex.completed and not frame.vertex.statements:
        frame = frame.below
    if frame.note.chunk is None:
        return 0
    return width_of(document.language, frame.note.chunk.line.text) + step.width * holds_body(frame.vertex)


def holds_body(vertex: Vertex) -> bool:
    return any(isinstance(arc.label, Statement) and not _is_next_link(arc) for arc in vertex.arcs)


def awaits_block(vertex: Vertex) -> bool:
    return INDENT in vertex.keywords or INDENT in vertex.starts


def step_of(document: Document, fallback: Step) -> Step:
    """That of the file's first indented body, so that every editor and the command line agree on it."""
    least = document.language.layout.indent
    for number, width in islice(_indented_lines(document), _INDENTED_LINES_SAMPLED):
        step = width if least else _step_from_anchor(document, number, width)
        if step >= least and (step in _USUAL_STEPS or step == least > 0):
            text = document.lines[number].text
            blanks = indentation(text[margin_end(document.language, text) :])
            return Step(step, step == TAB_WIDTH and "\t" in blanks)
    return fallback if fallback.width >= least else Step(least)


def _indented_lines(document: Document) -> Iterator[tuple[int, int]]:
    for number, line in enumerate(document.lines.all[:_LINES_SAMPLED]):
        if document.file.has_code(line) and not document.file.continues(number - 1):
            width = width_of(document.language, line.text)
            yield from [(number, width)] if width else []


def _step_from_anchor(document: Document, number: int, width: int) -> int:
    node = tree_at(document, number)
    anchor, is_inside = Anchor(None) if is_broken(node) else anchor_of(node)
    return width - width_of(document.language, anchor.text) if anchor and is_inside else 0
