"""Which lines a statement covers, read from the stacks that the chunks remember. None is parsed again.

Free form needs `free_statements` instead.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import WholeLine
from kwls.analysis.model.source import SourceFile
from kwls.analysis.model.stack import frames_from
from kwls.text.lines import indent_width
from kwls.text.positions import Position, Range
from kwls_parsers.keywords import Frame


class Extent(NamedTuple):
    """A statement of several lines. It `has_closer` if a keyword of its own is on the last."""

    first: int
    last: int
    has_closer: bool = False


class _Open(NamedTuple):
    """A statement under way, and the depth of its frame."""

    chunk: Chunk
    depth: int
    has_scope: bool


def extents(file: SourceFile) -> Iterator[Extent]:
    """Of the outermost statement that begins in each chunk, as they end."""
    return _Sweep(file).run(0, len(file.chunks))


def extents_round(file: SourceFile, number: int) -> list[Extent]:
    """Those that hold this line, innermost first."""
    found = _Sweep(file).run(*chunks_leading_to(file, number))
    return [each for each in found if each.first <= number <= each.last]


def chunks_leading_to(file: SourceFile, number: int) -> tuple[int, int]:
    """The indexes from the start of the outermost statement round this line, to just past its own chunk."""
    start = here = file.chunk_index_at(number)
    while (frames := list(frames_from(file.chunks[start].entry)))[1:] and frames[-2].note.chunk:
        start = min(start - 1, file.chunks.index(frames[-2].note.chunk))
    return start, here + 1


def last_line(file: SourceFile, chunk: Chunk) -> int:
    """Of the statement that begins in this chunk."""
    index = file.chunks.index(chunk)
    found = next(_Sweep(file).run(index, index + 1), None)
    return found.last if found else file.last_line(chunk)


def text_range(file: SourceFile, first: int, last: int) -> Range:
    """Whole lines, less the blanks at both ends."""
    return Range(WholeLine(file, file.lines[first]).range.start, WholeLine(file, file.lines[last]).range.end)


def whole_range(file: SourceFile) -> Range:
    last = len(file.lines) - 1
    return Range(Position(0, 0), Position(last, len(file.lines[last].text)))


def later_chunks(file: SourceFile, opener: Chunk, words: Iterable[str]) -> Iterator[Chunk]:
    """Those in which a statement that began in `opener` may go on with one of these keywords."""
    chunks, first = file.chunks.all, file.chunks.index(opener) + 1

    def is_over(chunk: Chunk) -> bool:
        return not _down_to(chunk, opener)

    if is_over(chunks[first]):
        return
    mention = file.language.mention_of(words)
    for chunk in chunks[first : bisect_left(chunks, True, first, len(chunks) - 1, key=is_over)]:
        if mention.search(chunk.text):
            # Where a line holds one statement, those inside must have ended before it.
            inner = (frame for frame in _down_to(chunk, opener) if frame.note.chunk is not opener)
            if file.language.layout.several or all(frame.vertex.completed for frame in inner):
                yield chunk


def _down_to(chunk: Chunk, opener: Chunk) -> list[Frame]:
    """The top of a chunk's stack, as far as a statement that began in `opener`. Empty if there is none."""
    frame, found = chunk.entry, []
    while frame is not None and frame.note.chunk is not None and frame.note.chunk.key >= opener.key:
        found.append(frame)
        if frame.note.chunk is opener:
            return found
        frame = frame.below
    return []


class _Sweep:
    """A statement whose last part has begun hands its frame to that part, so this goes by depth."""

    def __init__(self, file: SourceFile) -> None:
        self.file = file
        self.by_indent = bool(file.language.layout.indent)
        self.depths: dict[Frame | None, int] = {None: 0}
        self.open: list[_Open] = []
        self.found: list[Extent] = []

    def run(self, start: int, stop: int) -> Iterator[Extent]:
        """For the statements that begin in the chunks from index `start` up to `stop`."""
        chunks, pending = self.file.chunks.all, self.open
        last = chunks[start]
        for index in range(start, len(chunks) - 1):
            if index >= stop and not pending:
                break
            chunk = chunks[index]
            if not self.file.has_code(chunk.line):
                continue
            before, after = chunk.entry, chunks[index + 1].entry
            if before is not after or (pending and pending[-1].depth > self._depth(before)):
                assert before is not None and after is not None
                self._close_round(chunk, before, after, last)
                yield from self.found
                self.found.clear()
                if index < stop and after.note.chunk is chunk:
                    self._begin(chunk, after)
            last = chunk
        while pending:
            self._close(last)
        yield from self.found

    def _depth(self, frame: Frame | None) -> int:
        unknown = []
        while (depth := self.depths.get(frame)) is None:
            assert frame is not None
            unknown.append(frame)
            frame = frame.below
        for each in reversed(unknown):
            depth = self.depths[each] = depth + 1
        return depth

    def _from_depth(self, frame: Frame, depth: int) -> list[Frame]:
        """Innermost first."""
        found = []
        for _ in range(self._depth(frame) - depth + 1):
            found.append(frame)
            frame = frame.below or frame
        return found

    def _begin(self, chunk: Chunk, frame: Frame) -> None:
        outermost = None
        while frame.note.chunk is chunk and frame.below is not None:
            # An indented block belongs to the statement above it, and not to its own first line.
            if frame.note.indents == frame.below.note.indents:
                outermost = frame
            frame = frame.below
        if outermost:
            self.open.append(_Open(chunk, self._depth(outermost), outermost.note.scope is not None))

    def _close_round(self, chunk: Chunk, before: Frame, after: Frame, last: Chunk) -> None:
        """End the statements that stop above this chunk, or in it."""
        while self.open:
            statement = self.open[-1]
            remaining = self._from_depth(after, statement.depth)
            if remaining and remaining[-1].note.chunk is statement.chunk:
                return
            frames = self._from_depth(before, statement.depth)
            if self.by_indent and indent_width(chunk.text) > indent_width(statement.chunk.text):
                return
            is_replaced = remaining and (statement.has_scope or self.by_indent)
            if is_replaced or not self._takes(frames, chunk):
                self._close(last)
            elif remaining:
                return
            else:
                own = frames[-1]
                self._close(chunk, has_closer=own.note.chunk is statement.chunk and bool(own.vertex.keywords))

    def _takes(self, frames: list[Frame], chunk: Chunk) -> bool:
        if not self.by_indent and not all(frame.vertex.completed for frame in frames):
            return True
        word = chunk.lexer.scan(chunk.text).words[0]
        return any(
            word in frame.vertex.keywords or (not self.by_indent and word in frame.vertex.starts)
            for frame in frames
        )

    def _close(self, chunk: Chunk, *, has_closer: bool = False) -> None:
        first, last = self.file.first_line(self.open.pop().chunk), self.file.last_line(chunk)
        if last > first:
            self.found.append(Extent(first, last, has_closer))
