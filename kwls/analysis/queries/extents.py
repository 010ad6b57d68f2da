"""Which lines a statement covers, read from the stacks that the lines remember. No line is walked again."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line
from kwls.analysis.model.problems import WholeLine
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

    number: int
    line: Line
    depth: int
    has_scope: bool


def extents(document: Document, start: int = 0, stop: int | None = None) -> Iterator[Extent]:
    """Of the outermost statement that begins on each line from `start` up to `stop`, as they end."""
    return _Sweep(document).run(start, len(document.lines) if stop is None else stop)


def extents_round(document: Document, number: int) -> list[Extent]:
    """Those that hold this line, innermost first."""
    start = number
    while (frames := _frames(document.lines[start].entry))[1:] and frames[-2].note.line:
        start = min(start - 1, document.lines.number(frames[-2].note.line))
    found = extents(document, document.head_of(start), number + 1)
    return [each for each in found if each.first <= number <= each.last]


def last_line(document: Document, number: int) -> int:
    """Of the statement that begins on this line."""
    found = next(extents(document, number, number + 1), None)
    return found.last if found else _tail(document, number)


def text_range(document: Document, first: int, last: int) -> Range:
    """Whole lines, less the blanks at both ends."""
    start, end = (WholeLine(document, document.lines[number]) for number in (first, last))
    return Range(Position(first, start.start), Position(last, end.end))


def whole_range(document: Document) -> Range:
    last = len(document.lines) - 1
    return Range(Position(0, 0), Position(last, len(document.lines[last].text)))


def later_lines(document: Document, opener: Line, words: Iterable[str]) -> Iterator[Line]:
    """The lines on which a statement that began on `opener` may go on with one of these keywords."""
    lines, first = document.lines.all, document.lines.number(opener) + 1

    def is_over(line: Line) -> bool:
        return not _down_to(line, opener)

    if is_over(lines[first]):
        return
    mention = mention_of(document, words)
    for line in lines[first : bisect_left(lines, True, first, len(lines) - 1, key=is_over)]:
        if mention.search(line.text) or document.language.layout.continuation:
            # Where a line holds one statement, those inside must have ended before it.
            inner = (frame for frame in _down_to(line, opener) if frame.note.line is not opener)
            if document.language.layout.several or all(frame.vertex.completed for frame in inner):
                yield line


def mention_of(document: Document, words: Iterable[str]) -> re.Pattern[str]:
    """Finds the lines that are worth walking for these words."""
    flags = re.IGNORECASE if document.language.lexer.ignore_case else 0
    return re.compile("|".join(map(re.escape, words)) or "(?!)", flags)


def _frames(frame: Frame | None) -> list[Frame]:
    found = []
    while frame is not None:
        found.append(frame)
        frame = frame.below
    return found


def _down_to(line: Line, opener: Line) -> list[Frame]:
    """The top of a line's stack, as far as a statement that began on `opener`. Empty if there is none."""
    frame, found = line.entry, []
    while frame is not None and frame.note.line is not None and frame.note.line.key >= opener.key:
        found.append(frame)
        if frame.note.line is opener:
            return found
        frame = frame.below
    return []


def _tail(document: Document, number: int) -> int:
    while document.continues(number) and number + 1 < len(document.lines):
        number += 1
    return number


class _Sweep:
    """A statement whose last part has begun hands its frame to that part, so this goes by depth."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.by_indent = bool(document.language.layout.indent)
        self.depths: dict[Frame | None, int] = {None: 0}
        self.open: list[_Open] = []
        self.found: list[Extent] = []

    def run(self, start: int, stop: int) -> Iterator[Extent]:
        lines, comments, pending = self.document.lines.all, self.document.language.lexer.comments, self.open
        last = start
        for number in range(start, len(lines) - 1):
            if number >= stop and not pending:
                break
            line = lines[number]
            text = line.text.lstrip()
            if not text or text.startswith(comments):
                continue
            before, after = line.entry, lines[number + 1].entry
            if before is not after or (pending and pending[-1].depth > self._depth(before)):
                assert before is not None and after is not None
                self._close_round(line, before, after, last, number)
                yield from self.found
                self.found.clear()
                if number < stop and after.note.line is line:
                    self._begin(line, number, after)
            last = number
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

    def _begin(self, line: Line, number: int, frame: Frame) -> None:
        outermost = None
        while frame.note.line is line and frame.below is not None:
            # An indented block belongs to the statement above it, and not to its own first line.
            if frame.note.indents == frame.below.note.indents:
                outermost = frame
            frame = frame.below
        if outermost:
            self.open.append(_Open(number, line, self._depth(outermost), outermost.note.scope is not None))

    def _close_round(self, line: Line, before: Frame, after: Frame, last: int, number: int) -> None:
        """End the statements that stop above this line, or on it."""
        if self.document.continues(number - 1):
            return
        while self.open:
            statement = self.open[-1]
            remaining = self._from_depth(after, statement.depth)
            if remaining and remaining[-1].note.line is statement.line:
                return
            frames = self._from_depth(before, statement.depth)
            if self.by_indent and indent_width(line.text) > indent_width(statement.line.text):
                return
            is_replaced = remaining and (statement.has_scope or self.by_indent)
            if is_replaced or not self._takes(frames, line):
                self._close(last)
            elif remaining:
                return
            else:
                own = frames[-1]
                self._close(number, has_closer=own.note.line is statement.line and bool(own.vertex.keywords))

    def _takes(self, frames: list[Frame], line: Line) -> bool:
        if not self.by_indent and not all(frame.vertex.completed for frame in frames):
            return True
        word = self.document.language.lexer.scan(line.text).words[0]
        return any(
            word in frame.vertex.keywords or (not self.by_indent and word in frame.vertex.starts)
            for frame in frames
        )

    def _close(self, last: int, *, has_closer: bool = False) -> None:
        first, last = self.open.pop().number, _tail(self.document, last)
        if last > first:
            self.found.append(Extent(first, last, has_closer))
