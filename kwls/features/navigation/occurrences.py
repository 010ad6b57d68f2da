"""The places in one file that belong with the token under the cursor."""

from bisect import bisect_left

from kwls.analysis.model.lines import Line, key_of
from kwls.analysis.model.stack import Context
from kwls.analysis.queries.extents import later_lines
from kwls.features.common.symbols_at import Occurrence
from kwls.features.navigation.references import Search, keywords_of
from kwls_parsers.keywords import Production

LINES_EACH_WAY = 100
"""Editors ask at every move of the cursor, so only this many of the lines that mention it are walked."""


class _Nearby(Search):
    def __init__(self, origin: Occurrence) -> None:
        super().__init__([origin.line.document])
        self._key = origin.line.line.key

    def narrow(self, lines: list[Line]) -> list[Line]:
        middle = bisect_left(lines, self._key, key=key_of)
        return lines[max(middle - LINES_EACH_WAY, 0) : middle + LINES_EACH_WAY]


def highlights(origin: Occurrence) -> list[Occurrence]:
    """For a built-in statement, its own keywords. For anything else, its occurrences."""
    search, document = _Nearby(origin), origin.line.document
    if not isinstance(origin.symbol, Production) or origin.statement is None:
        return search.run(origin)
    note = origin.statement.note
    opener = note.line or origin.line.line
    # Until its last line, it may not be certain which of several forms a statement has.
    words = [word for production in origin.statement.vertex.productions for word in keywords_of(production)]
    # The keywords of the program itself belong to no line.
    lines = [opener, *later_lines(document, opener, words)] if note.line else [opener]
    found = dict.fromkeys(each for line in lines for each in search.on_line(document, line))
    return [each for each in found if each.statement and _is_same(each.statement.note, note)]


def _is_same(one: Context, other: Context) -> bool:
    scopes_differ = one.scope and other.scope and one.scope is not other.scope
    return one.line is other.line and one.word == other.word and not scopes_differ
