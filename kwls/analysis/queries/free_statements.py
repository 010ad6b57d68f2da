"""Where statements start and end in free form, which the stacks between chunks can't tell.

Each chunk is parsed once for its moves, which are kept until it is analysed again.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from kwls.analysis.checking.checker import Checker
from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.statements.parser import Parser
from kwls.analysis.symbols.resolver import Resolver
from kwls.text.positions import Position, Range
from kwls_parsers.keywords import Vertex


class FreeStatement(NamedTuple):
    """It `has_closer` if its last line starts with a keyword that goes on with some statement."""

    range: Range
    has_closer: bool


class _Start(NamedTuple):
    """A statement that `is_last_part` of the one round it ends that one too."""

    offset: int
    is_last_part: bool


class _Moves(NamedTuple):
    """A number among the `moves` is the offset at which a statement ends, or 0 if that is in a chunk above.

    `closers` count lines from the chunk's first. `end` is that of its last token.
    """

    moves: tuple[_Start | int, ...]
    closers: tuple[int, ...]
    end: int


class _Noter(Parser):
    def moves_of(self, document: Document, chunk: Chunk) -> _Moves:
        assert chunk.entry is not None
        self._moves: list[_Start | int] = []
        self._closers: list[int] = []
        self.parse(chunk, chunk.text, chunk.entry, document.scopes_of(chunk))
        return _Moves((*self._moves,), (*self._closers,), self._end_before(len(self.tokens)))

    def _end_before(self, index: int) -> int:
        return self.tokens.end(index - 1) if index else 0

    def enter(self, target: Vertex, source: Vertex) -> None:
        below = self.below
        super().enter(target, source)
        self._moves.append(_Start(self.tokens.starts[self.position], self.below is below))

    def finish(self) -> None:
        super().finish()
        self._moves.append(self._end_before(self.position))

    def take_keyword(self, target: Vertex) -> None:
        is_first = self.note.chunk is self.chunk and self.position == self._entered_at
        if not is_first and self.starts_line(self.position):
            self._closers.append(bisect_right(self.chunk.shape.starts, self.tokens.starts[self.position]))
        super().take_keyword(target)


def free_statements(document: Document, start: int, stop: int) -> Iterator[FreeStatement]:
    """Those that begin in the chunks from index `start` up to `stop`, as they end."""
    file, known = document.file, document.memo(__name__)
    noter = _Noter(Checker(Resolver(document.tables)))
    under_way: list[tuple[Position | None, bool]] = []
    last, last_closes = Position(0, 0), False
    for index in range(start, len(file.chunks)):
        if index >= stop and not (under_way and under_way[0][0]):
            return
        if (chunk := file.chunks[index]) not in known:
            known[chunk] = noter.moves_of(document, chunk)
        moves, closers, end = known[chunk]
        first_line = file.first_line(chunk)
        for move in moves:
            if isinstance(move, _Start):
                under_way.append((file.position(chunk, move[0]) if index < stop else None, move.is_last_part))
                continue
            if move:
                last = file.range_of(chunk, move - 1, move).end
                last_closes = last.line - first_line in closers
            ends_outer = True
            while under_way and ends_outer:
                begin, ends_outer = under_way.pop()
                if begin and begin < last:
                    yield FreeStatement(Range(begin, last), last_closes)
        if end:
            last = file.range_of(chunk, end - 1, end).end
            last_closes = last.line - first_line in closers
    for begin, _ in reversed(under_way):
        if begin and begin < last:
            yield FreeStatement(Range(begin, last), False)


def innermost_statement(document: Document, chunk: Chunk, where: Range) -> Range | None:
    """Of those round some tokens of a chunk. None if only the program itself is."""
    for opener in filter(None, (chunk, chunk.entry.note.chunk if chunk.entry else None)):
        index = document.chunks.index(opener)
        for found, _ in free_statements(document, index, index + 1):
            if found.start <= where.start and where.end <= found.end:
                return found
    return None
