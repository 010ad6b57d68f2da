"""Looks down a file for the line that closes a comment, a text or a raw block."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from kwls.analysis.model.lines import Line
from kwls.grammar.lexing.enclosures import MAX_DEPTH, Open, compiled
from kwls.grammar.lexing.signs import Enclosure


class Closers:
    """Good until the lines change. It learns from a search that fails, so that many such stay linear."""

    def __init__(self, lines: Sequence[Line], count: int) -> None:
        self._lines = lines
        self._count = count
        self._failed: dict[object, int] = {}
        """The first line from which each kind of search has failed."""
        self._closing: dict[Enclosure, tuple[list[int], list[int], str]] = {}
        """The lines that have a closer with any tag: their numbers, and their offsets in one text."""

    def find(self, open: Open, start: int) -> int | None:
        """The number of that line, from `start` on."""
        enclosure, search = open.enclosure, open.marks.search
        kind = enclosure or open.marks
        if open.depth > MAX_DEPTH:
            return None
        if kind in self._failed:
            if enclosure is None and self._failed[kind] <= start:
                return None
            if enclosure and not self._may_close(enclosure, open.tags, start):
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

    def _may_close(self, enclosure: Enclosure, tags: tuple[str, ...], start: int) -> bool:
        if enclosure not in self._closing:
            search = compiled(enclosure.any_closer).search
            numbers = [number for number in range(self._count) if search(self._lines[number].text)]
            texts = [self._lines[number].text for number in numbers]
            self._closing[enclosure] = (numbers, [0, *accumulate(map(len, texts))], "".join(texts))
        numbers, offsets, text = self._closing[enclosure]
        first = bisect_left(numbers, start)
        return first < len(numbers) and all(text.find(tag, offsets[first]) >= 0 for tag in tags)
