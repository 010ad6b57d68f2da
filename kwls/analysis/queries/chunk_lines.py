"""How the lines of a chunk lie in its text."""

from collections.abc import Iterator
from typing import NamedTuple

from kwls.analysis.model.lines import Chunk, Line, RawBlock
from kwls.analysis.model.source import SourceFile


class ChunkLine(NamedTuple):
    """The chunk's text has this line from offset `start` up to `end`."""

    line: Line
    start: int
    end: int

    @property
    def is_left_out(self) -> bool:
        """As a line of a raw block is, or a comment that a continuation sign passes over."""
        return self.start == self.end and bool(self.line.text)


def chunk_lines(file: SourceFile, chunk: Chunk) -> Iterator[ChunkLine]:
    starts = (0, *chunk.shape.starts, len(chunk.text) + 1)
    lines = file.lines.all[file.first_line(chunk) : file.last_line(chunk) + 1]
    for line, start, following in zip(lines, starts, starts[1:], strict=False):
        yield ChunkLine(line, start, max(start, min(start + len(line.text), following, len(chunk.text))))


def raw_lines(file: SourceFile, chunk: Chunk, block: RawBlock) -> list[Line]:
    """Without its closer."""
    first = file.first_line(chunk)
    return file.lines.all[first + block.first : first + block.closer]
