"""The runs of lines that an editor can fold away."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from kwls.analysis.document import Document
from kwls.features.extents import extents


class Fold(NamedTuple):
    """The lines after `first` are hidden, up to and including `last`."""

    first: int
    last: int
    kind: Literal["comment", "imports"] | None = None


def folds(document: Document, limit: int | None = None) -> list[Fold]:
    """By first line. A statement's closer stays in sight. Past the limit, the longest are kept."""
    markers = document.language.lexer.comments
    comments = (
        number for number, line in enumerate(document.lines) if line.text.lstrip().startswith(markers)
    )
    imports = dict.fromkeys(document.lines.number(each.line) for each in document.imports)
    found = [
        *(Fold(first, last - has_closer) for first, last, has_closer in extents(document)),
        *(Fold(*run, "comment") for run in _runs(comments if markers else ())),
        *(Fold(*run, "imports") for run in _runs(imports)),
    ]
    found = [each for each in found if each.last > each.first]
    if limit is not None and len(found) > limit:
        found = sorted(found, key=lambda each: each.first - each.last)[:limit]
    return sorted(found, key=lambda each: each.first)


def _runs(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    first = last = -2
    for number in numbers:
        if number != last + 1:
            if last > first:
                yield first, last
            first = number
        last = number
    if last > first:
        yield first, last
