"""Looks down a file for the line that closes a comment, a text or a raw block."""

from collections.abc import Sequence

from kwls.analysis.model.lines import Line
from kwls.grammar.lexing.enclosures import MAX_DEPTH, Open, closing_tags
from kwls.grammar.lexing.signs import Enclosure


class Closers:
    """Good until the lines change. It learns from a search that fails, so that many such stay linear."""

    def __init__(self, lines: Sequence[Line], count: int) -> None:
        self._lines = lines
        self._count = count
        self._failed: dict[object, int] = {}
        """The first line from which each kind of search has failed."""
        self._last_lines: dict[Enclosure, dict[tuple[str, ...], int]] = {}

    def find(self, open: Open, start: int) -> int | None:
        """The number of that line, from `start` on."""
        enclosure, search = open.enclosure, open.marks.search
        kind = enclosure or open.marks
        if open.depth > MAX_DEPTH:
            return None
        if kind in self._failed:
            if enclosure is None and self._failed[kind] <= start:
                return None
            if enclosure and self._last_lines_of(enclosure).get(open.tags, -1) < start:
                return None
        for number in range(start, self._count):
            if search(text := self._lines[number].text):
                rest = open.follow(text)
                if isinstance(rest, int):
                    return number
                if (open := rest).depth > MAX_DEPTH:
                    break
        self._failed[kind] = min(start, self._failed.get(kind, start))
        return None

    def _last_lines_of(self, enclosure: Enclosure) -> dict[tuple[str, ...], int]:
        """By its tags, the last line that has each closer."""
        if enclosure not in self._last_lines:
            numbered = enumerate(self._lines[: self._count])
            self._last_lines[enclosure] = {
                tags: number for number, line in numbered for tags in closing_tags(enclosure, line.text)
            }
        return self._last_lines[enclosure]
