"""Semantic tokens: for a whole file, for a range, and as a change to the last answer."""

from collections.abc import Generator, Iterable
from itertools import compress, count
from operator import attrgetter, is_not
from pathlib import Path
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

from lsprotocol import types

from kwls.analysis.incremental.document import Document
from kwls.features.structure.semantic_tokens import Row, known_rows, row
from kwls.grammar.lexing.tokens import HIGHLIGHTS
from kwls.server.handlers.registry import Group
from kwls.server.protocol.columns import column_to_client
from kwls.server.protocol.messages import Json
from kwls.server.state.background import LINES_A_SLICE
from kwls.server.state.session import Session

group = Group()

_NUMBERS_A_TOKEN = 5
_ROWS_A_SLICE = 2_000
_TYPE_NUMBERS = {kind: number for number, kind in enumerate(HIGHLIGHTS)}
_highlights_of = attrgetter("highlights")

_Answer = Generator[None, None, Json | None]


class _Sent(NamedTuple):
    result_id: str
    rows: list[Row]
    width_of_mark: int


_sent: WeakKeyDictionary[Document, _Sent] = WeakKeyDictionary()
_result_ids = count(1)


def _legend(session: Session) -> types.SemanticTokensLegend:
    """Labels came late to the protocol."""
    knows_labels = "label" in (session.client.allows("text_document.semantic_tokens.token_types") or ())
    kinds = [kind if kind != "label" or knows_labels else "enumMember" for kind in HIGHLIGHTS]
    return types.SemanticTokensLegend(kinds, ["declaration", "defaultLibrary"])


def _are_wanted(session: Session) -> bool:
    return session.client.allows("text_document.semantic_tokens") is not None


@group.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _legend, offered=_are_wanted, gives_way=True)
def full(session: Session, params: types.SemanticTokensParams) -> _Answer:
    return _whole(session, session.client.path_from_client(params.text_document.uri), None)


@group.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, _legend, offered=_are_wanted, gives_way=True)
def delta(session: Session, params: types.SemanticTokensDeltaParams) -> _Answer:
    return _whole(
        session, session.client.path_from_client(params.text_document.uri), params.previous_result_id
    )


@group.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _legend, offered=_are_wanted, gives_way=True)
def in_range(session: Session, params: types.SemanticTokensRangeParams) -> _Answer:
    path, start = session.client.path_from_client(params.text_document.uri), params.range.start.line
    found = yield from _rows(session, path, start, params.range.end.line + 1)
    if found is None:
        return None
    return {"data": (yield from rows_to_client(session, path, found[1], start))}


def _whole(session: Session, path: Path, known_id: str | None) -> _Answer:
    found = yield from _rows(session, path)
    if found is None:
        return None
    document, rows = found
    last, result_id = _sent.get(document), str(next(_result_ids))
    width_of_mark = session.client.width_of_mark(path)
    if last and (last.result_id, last.width_of_mark) == (known_id, width_of_mark):
        answer: Json = {"edits": (yield from _edits(session, path, last.rows, rows))}
    else:
        answer = {"data": (yield from rows_to_client(session, path, rows, 0))}
    _sent[document] = _Sent(result_id, rows, width_of_mark)
    return {"resultId": result_id, **answer}


def _rows(
    session: Session, path: Path, start: int = 0, stop: int | None = None
) -> Generator[None, None, tuple[Document, list[Row]] | None]:
    """Edits to other files may come between the slices, so it goes round until nothing is missing."""
    while document := (yield from session.settle(path)):
        size = len(document.lines)
        rows = known_rows(document, start, size if stop is None else min(stop, size))
        missing = [start + place for place, each in enumerate(rows) if each is None]
        if len(missing) <= LINES_A_SLICE:
            for number in missing:
                rows[number - start] = row(document, number)
            return document, cast(list[Row], rows)
        for done, number in enumerate(missing, 1):
            row(document, number)
            if done % LINES_A_SLICE == 0:
                yield
                if (yield from session.settle(path)) is not document or len(document.lines) != size:
                    break
    return None


def rows_to_client(
    session: Session, path: Path, rows: list[Row], gap: int
) -> Generator[None, None, list[int]]:
    """`gap` is the number of lines from the token before these rows to the first of them.

    It is 0 only if they start at the top of the file.
    """
    shift = session.client.width_of_mark(path) if gap == 0 and rows and rows[0].highlights else 0
    data: list[int] = []
    encoded: dict[int, list[int]] = {}
    for done, each in enumerate(rows, 1):
        if each.highlights:
            if id(each) not in encoded:
                encoded[id(each)] = _numbers(each, session.client.encoding)
            data.append(gap)
            data += encoded[id(each)]
            gap = 0
        gap += 1
        if done % _ROWS_A_SLICE == 0:
            yield
    if shift:
        data[1] += shift
    return data


def _numbers(row: Row, encoding: str) -> list[int]:
    """All but the first, which depends on the lines above."""
    numbers: list[int] = []
    previous = 0
    for start, end, kind, modifiers in row.highlights:
        if row.text:
            start, end = (column_to_client(row.text, column, encoding) for column in (start, end))
        numbers += (0, start - previous, end - start, _TYPE_NUMBERS[kind], modifiers)
        previous = start
    return numbers[1:]


def _edits(session: Session, path: Path, old: list[Row], new: list[Row]) -> Generator[None, None, list[Json]]:
    """One edit, from the first line that differs to the last."""
    head = _alike(old, new)
    if head == len(old) == len(new):
        return []
    tail = _alike(old[head:][::-1], new[head:][::-1])
    # The next token after the change says how many lines lie before it, so it is sent again too.
    while tail:
        tail -= 1
        if new[-tail - 1].highlights:
            break
    above = next((number for number in reversed(range(head)) if new[number].highlights), 0)
    data = yield from rows_to_client(session, path, new[head : len(new) - tail], head - above)
    return [{"start": _size(old[:head]), "deleteCount": _size(old[head : len(old) - tail]), "data": data}]


def _alike(old: list[Row], new: list[Row]) -> int:
    """How many rows both start with. Nearly all of those are the same objects."""
    suspects = compress(count(), map(is_not, old, new))
    return next((place for place in suspects if old[place] != new[place]), min(len(old), len(new)))


def _size(rows: Iterable[Row]) -> int:
    return _NUMBERS_A_TOKEN * sum(map(len, map(_highlights_of, rows)))
