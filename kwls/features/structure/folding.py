"""The runs of lines that an editor can fold away."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.source import SourceFile
from kwls.analysis.queries.extents import extents
from kwls.analysis.queries.free_statements import free_statements


class Fold(NamedTuple):
    """The lines after `first` are hidden, up to and including `last`."""

    first: int
    last: int
    kind: Literal["comment", "imports"] | None = None


def folds(document: Document) -> Iterator[Fold]:
    """In no particular order. A statement's closer stays in sight."""
    file, lexicon = document.file, document.language.lexer.lexicon
    yield from _free_folds(document) if file.language.layout.is_free else _line_folds(file)
    if lexicon.line_comments or lexicon.block_comments:
        comments = (at for at, line in enumerate(document.lines) if file.is_comment(line))
        yield from (Fold(*run, "comment") for run in runs(comments))
    imports = dict.fromkeys(document.file.first_line(each.chunk) for each in document.imports)
    yield from (Fold(*run, "imports") for run in runs(imports))


def _line_folds(file: SourceFile) -> Iterator[Fold]:
    """Editors take only one fold for each first line, so that is the longest."""
    taken = set()
    for first, last, has_closer in extents(file):
        if last - has_closer > first:
            taken.add(first)
            yield Fold(first, last - has_closer)
    for chunk in (each for each in file.chunks if each.shape.starts and not each.shape.unclosed):
        first, last, blocks = file.first_line(chunk), file.last_line(chunk), chunk.shape.raw_blocks
        has_closer = any(first + block.closer == last for block in blocks)
        inner = (Fold(first + block.first - 1, first + block.closer - 1) for block in blocks)
        for fold in (Fold(first, last - has_closer), *inner):
            if fold.last > fold.first and fold.first not in taken:
                taken.add(fold.first)
                yield fold


def _free_folds(document: Document) -> Iterator[Fold]:
    """One statement may start on the line on which another ends, and that line then stays in sight."""
    lasts: dict[int, int] = {}
    for (start, end), has_closer in free_statements(document, 0, len(document.chunks)):
        if end.line - has_closer > start.line:
            lasts[start.line] = end.line - has_closer
    for first, last in lasts.items():
        if last - (last in lasts) > first:
            yield Fold(first, last - (last in lasts))


def longest_folds(found: list[Fold], limit: int | None) -> list[Fold]:
    """At most `limit` of them, by first line. None crosses another."""
    found = list(_nested(found))
    if limit is not None and len(found) > limit:
        found = sorted(found, key=lambda each: each.first - each.last)[:limit]
    return sorted(found, key=lambda each: each.first)


def _nested(found: list[Fold]) -> Iterator[Fold]:
    """After a syntax error, a statement can seem to outlast the one round it. It then ends with that."""
    ends: list[int] = []
    for fold in sorted(found, key=lambda each: (each.first, -each.last)):
        while ends and ends[-1] < fold.first:
            ends.pop()
        if (last := min([fold.last, *ends[-1:]])) > fold.first:
            ends.append(last)
            yield fold._replace(last=last)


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
