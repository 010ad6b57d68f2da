"""The runs of lines that an editor can fold away."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.extents import extents


class Fold(NamedTuple):
    """The lines after `first` are hidden, up to and including `last`."""

    first: int
    last: int
    kind: Literal["comment", "imports"] | None = None


def folds(document: Document) -> Iterator[Fold]:
    """In no particular order. A statement's closer stays in sight."""
    for first, last, has_closer in extents(document.file):
        if last - has_closer > first:
            yield Fold(first, last - has_closer)
    if document.language.lexer.comments:
        comments = (at for at, line in enumerate(document.lines) if document.file.is_comment(line))
        yield from (Fold(*run, "comment") for run in runs(comments))
    imports = dict.fromkeys(document.file.first_line(each.chunk) for each in document.imports)
    yield from (Fold(*run, "imports") for run in runs(imports))


def longest_folds(found: list[Fold], limit: int | None) -> list[Fold]:
    """At most `limit` of them, by first line."""
    if limit is not None and len(found) > limit:
        found = sorted(found, key=lambda each: each.first - each.last)[:limit]
    return sorted(found, key=lambda each: each.first)


def runs(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    first = last = -2
    for number in numbers:
        if number != last + 1:
            if last > first:
                yield first, last
            first = number
        last = number
    if last > first:
        yield first, last
