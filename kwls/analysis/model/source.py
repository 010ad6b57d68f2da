"""A file's lines and chunks, and the way from a place in a chunk to a line and a column."""

from bisect import bisect_right
from collections.abc import Iterable
from math import inf
from operator import attrgetter
from pathlib import Path

from kwls.analysis.model.lines import AT_REST, Chunk, Line
from kwls.analysis.model.ordering import KeyedList
from kwls.analysis.model.stack import OpenStatement, Scope
from kwls.grammar.language import FileRule, Language
from kwls.text.positions import Position, Range
from kwls_parsers.keywords import Frame

line_key_of = attrgetter("line.key")


class SourceFile:
    """It starts empty, and the lexing stage fills it. A `number` is that of a line, from 0."""

    def __init__(self, path: Path, language: Language, rule: FileRule) -> None:
        self.path = path
        self.language = language
        self.rule = rule
        self.lines = KeyedList(Line(inf, ""))
        self.chunks = KeyedList(Chunk(inf, self.lines.end, ""))
        self.scope = Scope(None, None)
        self.root = Frame(language.graph.sources[rule.program], OpenStatement(None, "", self.scope))
        """The stack before the first chunk."""
        self.given_up = self.root.note._replace(within=-1, damaged=True)
        """The note on the stack of the chunks after one that is nested too deeply, which are not read."""

    def chunk_index_at(self, number: int) -> int:
        return bisect_right(self.chunks.all, self.lines[number].key, key=line_key_of) - 1

    def chunk_at(self, number: int) -> Chunk:
        """The one that a line is part of."""
        return self.chunks[self.chunk_index_at(number)]

    def first_line(self, chunk: Chunk) -> int:
        return self.lines.index(chunk.line)

    def last_line(self, chunk: Chunk) -> int:
        return self.position(chunk, len(chunk.text)).line

    def continues(self, number: int) -> bool:
        """Whether this line goes on in the next."""
        return 0 <= number < len(self.lines) and self.lines[number + 1].state != AT_REST

    def position(self, chunk: Chunk, offset: int) -> Position:
        number = self.first_line(chunk)
        while offset > len(self.lines[number].text) and self.continues(number):
            offset -= len(self.lines[number].text) + 1
            number += 1
        return Position(min(number, len(self.lines) - 1), offset)

    def offset(self, chunk: Chunk, position: Position) -> int:
        above = self.lines.all[self.first_line(chunk) : position.line]
        return sum(len(line.text) + 1 for line in above) + position.column

    def range_of(self, chunk: Chunk, start: int, end: int) -> Range:
        return Range(self.position(chunk, start), self.position(chunk, end))

    def is_comment(self, line: Line) -> bool:
        """Whether it holds a comment and nothing else."""
        return line.text.lstrip().startswith(self.language.lexer.comments)

    def has_code(self, line: Line) -> bool:
        return bool(line.text.strip()) and not self.is_comment(line)

    def code_before(self, line: Line) -> Line | None:
        return self._first_with_code(reversed(range(self.lines.index(line))))

    def code_after(self, line: Line) -> Line | None:
        number = self.lines.index(line)
        return self._first_with_code(range(number + (self.lines[number] is line), len(self.lines)))

    def _first_with_code(self, numbers: Iterable[int]) -> Line | None:
        return next(filter(self.has_code, map(self.lines.all.__getitem__, numbers)), None)
