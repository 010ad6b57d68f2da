"""Which line each line goes by, in layouts in which indentation means nothing."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.stack import ADRIFT, OpenStatement, frames_from
from kwls.analysis.queries.recording import chunk_tree
from kwls.analysis.queries.tree import ChunkTree, Part, StatementNode
from kwls.features.formatting.bodies import Level, is_block, is_labelled, own_level, statement_level
from kwls.grammar.language import Language
from kwls.grammar.statements import Hole
from kwls.text.lines import TAB_WIDTH, indent_width
from kwls.text.positions import Position
from kwls_parsers.keywords import Arc, Production

_LABELS = "labels"
_SYNTAX_CODES = ("unexpected-token", "unexpected-end", "ambiguous-expression")


class Anchor(NamedTuple):
    """A line goes by the `line` that began the statement round it. None is the margin.

    `place` is what a customary level is looked up by. `under` is a statement in the middle of a line above,
    with which the author has lined this one up.
    """

    line: int | None
    level: Level = Level.SAME
    place: Hashable = None
    under: Position | None = None


class _Hanging(NamedTuple):
    """A list of statements whose `first` is in the middle of a line."""

    types: object
    first: Position
    is_lined_up: bool = False


def is_broken(node: ChunkTree) -> bool:
    is_adrift = node.chunk.entry is not None and node.chunk.entry.vertex is ADRIFT
    return node.is_damaged or is_adrift or any(problem.code in _SYNTAX_CODES for problem in node.problems)


def margin_end(language: Language, text: str) -> int:
    """Where indentation starts: after the line's label and one blank, if it has a label."""
    hole = language.layout.label and language.layout.label.kind
    if not isinstance(hole, Hole):
        return 0
    tokens = language.lexer.scan(text, 0, hole.local_tokens)
    return min(tokens.end(0) + 1, tokens.starts[1]) if tokens.kinds[0] in hole.first else 0


def width_of(language: Language, text: str) -> int:
    return indent_width(text[margin_end(language, text) :])


class Anchors:
    """Takes chunks from the top down, and may be told of only some. `lines` has what it has found."""

    def __init__(self, document: Document) -> None:
        self.lines: dict[int, Anchor] = {}
        self._document = document
        self._language = document.language
        self._votes: Counter[Hashable] = Counter()
        self._openers: dict[Chunk, dict[tuple[str, str], int | None]] = {}
        """In free form, the line to go by for each statement that begins in a chunk, by its type and word."""
        self._hanging: dict[Hashable, _Hanging] = {}
        """By the statement that holds the list."""

    def add(self, node: ChunkTree) -> None:
        if not len(node.tokens) or is_broken(node):
            return
        if self._language.layout.is_free:
            self._add_free(node)
        elif node.tokens.texts[:-1] != [self._language.layout.separator]:
            part = next((part for part in node.parts if part.owner), None)
            self._note(node.number, self._anchor(part) if part else Anchor(self.line_of(node.owner)))

    def steps(self, anchor: Anchor) -> int:
        if anchor.level is Level.CUSTOMARY:
            return int(self._votes[anchor.place] > 0)
        return {Level.INSIDE: 1, Level.UNDER_DEFAULT: 2}.get(anchor.level, 0)

    def offset(self, number: int, anchor: Anchor) -> int:
        """How much further in than its anchor a line is now."""
        return self.width(number) - self.width(anchor.line)

    def width(self, number: int | None) -> int:
        return 0 if number is None else width_of(self._language, self._document.lines[number].text)

    def line_of(self, statement: StatementNode) -> int | None:
        return self.opening_line(statement.note, statement.vertex.type)

    def opening_line(self, note: OpenStatement, type: str) -> int | None:
        """That which the parts of a statement go by."""
        chunk = note.chunk
        if chunk is None:
            return None
        first = self._document.file.first_line(chunk)
        if not self._language.layout.is_free or not chunk.shape.starts:
            return first
        if chunk not in self._openers:
            # Its own anchors are not needed, and looking them up might lead far up the file.
            self._find_openers(chunk_tree(self._document, chunk))
        return self._openers[chunk].get((type, note.word), first)

    def body(self, arc: Arc, note: OpenStatement, line: int | None, inner: Production | None) -> Anchor:
        """For a statement on this arc of the one that has the note."""
        entry = note.chunk.entry if note.chunk else None
        is_enclosed = any(each.note.chunk and not each.vertex.completed for each in frames_from(entry))
        level = statement_level(self._language, arc, inner, is_enclosed=is_enclosed)
        if inner and self._language.layout.is_free and is_block(inner):
            return Anchor(line, level, (id(arc.leaves[0][1]), "block"))
        return Anchor(line, level, (id(arc.leaves[0][1]), arc.label))

    def _note(self, number: int, anchor: Anchor) -> None:
        self.lines[number] = anchor
        if anchor.level is Level.CUSTOMARY and not anchor.under:
            self._votes[anchor.place] += 1 if self.offset(number, anchor) > 0 else -1

    def _anchor(self, part: Part, lines: dict[StatementNode, int | None] | None = None) -> Anchor:
        """For a line that starts with this part. `lines` are those of the statements of its chunk."""
        statement, child = _outermost(part)
        line = lines[statement] if lines and statement in lines else self.line_of(statement)
        arc = _arc_to(statement, child) if child else part.arc
        if arc is None or not arc.leaves:
            return Anchor(line, Level.INSIDE if child and line is not None else Level.SAME)
        if child is None:
            return Anchor(line, own_level(self._language, arc))
        label = self.lines.get(line) if line is not None else None
        if label and label.place is _LABELS and is_labelled(self._language, statement.production):
            return Anchor(label.line, Level.INSIDE)
        anchor = self.body(arc, statement.note, line, child.production)
        if (
            anchor.level is Level.INSIDE
            and self._language.layout.is_free
            and is_labelled(self._language, child.production)
        ):
            return Anchor(line, Level.CUSTOMARY, _LABELS)
        return anchor

    def _add_free(self, node: ChunkTree) -> None:
        lines, firsts = self._find_openers(node), _first_tokens(node)
        for part in (part for part in node.parts if part.owner and part.stop > part.start):
            statement, child = _outermost(part)
            arc = child and _arc_to(statement, child)
            holder = (statement.note.chunk, statement.note.word, statement.vertex.type)
            if part.start in firsts:
                number, anchor = firsts[part.start], self._anchor(part, lines)
                self._note(
                    number, anchor._replace(under=self._lined_up(holder, arc, number)) if arc else anchor
                )
            elif arc and _follows_opener(statement, child) and arc.target.arcs:
                self._hanging[holder] = _Hanging(_types(arc), part.range.start)
            for index in filter(firsts.__contains__, range(part.start + 1, part.stop)):
                is_closer = node.tokens.texts[index] in ")]}"
                line = self._line_above(part)
                self._note(firsts[index], Anchor(line, Level.KEPT if is_closer else Level.CONTINUED))
            if part.keyword and not child and part.keyword[0].isalpha():
                # A new clause of the statement starts a new list.
                self._hanging.pop(holder, None)

    def _line_above(self, part: Part) -> int | None:
        """That which the later lines of a hole go by."""
        number = part.range.start.line
        anchor = self.lines.get(number)
        return anchor.line if anchor and anchor.level is Level.CONTINUED else number

    def _lined_up(self, holder: Hashable, arc: Arc, number: int) -> Position | None:
        """The second item of a list decides for all the rest."""
        hanging = self._hanging.pop(holder, None)
        if hanging is None or hanging.types != _types(arc):
            return None
        before = self._document.lines[hanging.first.line].text[: hanging.first.column]
        if not hanging.is_lined_up and len(before.expandtabs(TAB_WIDTH)) != self.width(number):
            return None
        self._hanging[holder] = hanging._replace(is_lined_up=True)
        return hanging.first

    def _find_openers(self, node: ChunkTree) -> dict[StatementNode, int | None]:
        """A line that only continues a hole is not one to go by."""
        firsts, number = _first_tokens(node), node.number
        found: dict[StatementNode, int | None] = {}
        for part in (part for part in node.parts if part.owner and part.stop > part.start):
            outer, child = _outermost(part)
            if part.start in firsts and (child or part.keyword):
                number = firsts[part.start]
            elif not child and part.keyword in (")", "]") and outer.note.chunk:
                # The line may have begun with the last item in the brackets.
                line = found.get(outer, self._document.file.first_line(outer.note.chunk))
                number = number if line is None else line
            statement = part.owner
            while statement and statement is not outer:
                found[statement], statement = number, statement.parent
        # Of two that are alike, later lines can belong only to one that is unfinished.
        in_order = sorted(found, key=lambda each: bool(each.vertex.arcs))
        self._openers[node.chunk] = {(each.vertex.type, each.note.word): found[each] for each in in_order}
        return found


def _outermost(part: Part) -> tuple[StatementNode, StatementNode | None]:
    """The innermost statement that began before this part, and the one in it that starts with the part."""
    statement, child = part.owner, None
    assert statement is not None
    while statement.note.chunk is part.tree.chunk and statement.parent and _starts_with(statement, part):
        statement, child = statement.parent, statement
    return statement, child


def _starts_with(statement: StatementNode, part: Part) -> bool:
    return statement.parts[0].start == part.start


def _arc_to(statement: StatementNode, child: StatementNode) -> Arc | None:
    return next(part.arc for part in reversed(statement.parts) if part.child is child)


def _types(arc: Arc) -> object:
    """All that its hole takes."""
    return arc.leaves[0][1] if arc.leaves else None


def _follows_opener(statement: StatementNode, child: StatementNode | None) -> bool:
    """Whether the child comes straight after a word or a bracket of the statement."""
    index = next(index for index, part in enumerate(statement.parts) if part.child is child)
    word = index and statement.parts[index - 1].keyword
    return bool(word and (word[0].isalpha() or word in "([{"))


def _first_tokens(node: ChunkTree) -> dict[int, int]:
    """The number of each line on which a token starts, by the index of the first such."""
    if not node.chunk.shape.starts:
        return {0: node.number}
    position = node.document.file.position
    numbers = {
        position(node.chunk, node.tokens.starts[index]).line: index
        for index in reversed(range(len(node.tokens)))
    }
    return {index: number for number, index in numbers.items()}
