"""Places in a text. Lines and columns count from 0, and columns count code points."""

from pathlib import Path
from typing import NamedTuple


class Position(NamedTuple):
    line: int
    column: int


class Range(NamedTuple):
    start: Position
    end: Position

    @classmethod
    def on_line(cls, line: int, start: int, end: int) -> "Range":
        return cls(Position(line, start), Position(line, end))

    def touches(self, position: Position) -> bool:
        """Both ends count, as they do for a cursor."""
        return self.start <= position <= self.end


class Location(NamedTuple):
    path: Path
    range: Range


class Edit(NamedTuple):
    range: Range
    text: str
