"""Symbols, folding, selection ranges and links. Long answers are plain JSON, which is quickest to send."""

from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from lsprotocol import types

from kwls.analysis.queries.free_statements import free_statements
from kwls.features.navigation.links import links
from kwls.features.structure.folding import Fold, folds, longest_folds
from kwls.features.structure.selection import selection_ranges
from kwls.features.structure.symbols import OutlineSymbol, document_symbols, workspace_symbols
from kwls.server.handlers.registry import Group
from kwls.server.protocol.messages import Json
from kwls.server.state.session import Session
from kwls.text.positions import Range

group = Group()

# All are among those that every client knows.
_KINDS = {
    "file": types.SymbolKind.File,
    "statement": types.SymbolKind.Method,
    "function": types.SymbolKind.Function,
    "type": types.SymbolKind.Class,
    "label": types.SymbolKind.Constant,
}
# JSON is written and read by recursion.
_MOST_SELECTIONS = 100
_ITEMS_A_SLICE = 200

Item = TypeVar("Item")


def symbol_kind(symbol: OutlineSymbol) -> types.SymbolKind:
    return _KINDS.get(symbol.kind, types.SymbolKind.Variable)


def workspace_checked(session: Session) -> Generator[None, None, None]:
    """Wait until every file has been found and analysed."""
    while session.background.is_busy:
        yield


def _in_slices(items: Iterable[Item]) -> Generator[None, None, list[Item]]:
    """Editors ask for whole outlines after each change, and the next keystroke mustn't wait for them."""
    found = []
    for item in items:
        found.append(item)
        if len(found) % _ITEMS_A_SLICE == 0:
            yield
    return found


@group.on(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, gives_way=True)
def symbols_of_document(
    session: Session, params: types.DocumentSymbolParams
) -> Generator[None, None, list[Json] | None]:
    document = session.workspace.document(session.client.path_from_client(params.text_document.uri))
    if document is None:
        return None
    return (yield from symbols_to_client(session, document_symbols(document), params.text_document.uri))


def symbols_to_client(
    session: Session, symbols: Iterable[OutlineSymbol], uri: str
) -> Generator[None, None, list[Json]]:
    if session.client.allows("text_document.document_symbol.hierarchical_document_symbol_support"):
        return (yield from _in_slices(_nested(session, each) for each in symbols))
    return (yield from _in_slices(_flattened(session, symbols, uri)))


def _flattened(
    session: Session, symbols: Iterable[OutlineSymbol], uri: str, container: str = ""
) -> Iterator[Json]:
    for symbol in symbols:
        yield _flat(session, symbol, uri, symbol.extent, container)
        yield from _flattened(session, symbol.children, uri, symbol.name)


@group.on(types.WORKSPACE_SYMBOL)
def symbols_of_workspace(
    session: Session, params: types.WorkspaceSymbolParams
) -> Generator[None, None, list[Json]]:
    yield from workspace_checked(session)
    return [
        _flat(session, each, session.client.path_to_client(each.location.path), each.location.range)
        for each in workspace_symbols(session.workspace, params.query)
    ]


def _nested(session: Session, symbol: OutlineSymbol) -> Json:
    path, where = symbol.location
    selection = _range(session, path, where)
    return {
        "name": symbol.name,
        "detail": symbol.detail,
        "kind": symbol_kind(symbol).value,
        "range": selection if symbol.extent == where else _range(session, path, symbol.extent),
        "selectionRange": selection,
        "children": [_nested(session, each) for each in symbol.children],
    }


def _flat(session: Session, symbol: OutlineSymbol, uri: str, where: Range, container: str = "") -> Json:
    location = {"uri": uri, "range": _range(session, symbol.location.path, where)}
    found = {"name": symbol.name, "kind": symbol_kind(symbol).value, "location": location}
    return {**found, "containerName": container} if container else found


def _range(session: Session, path: Path, where: Range) -> Json:
    start, end = (
        {"line": each.line, "character": session.client.column_to_client(path, *each)} for each in where
    )
    return {"start": start, "end": end}


@group.on(types.TEXT_DOCUMENT_FOLDING_RANGE, gives_way=True)
def folding_ranges(
    session: Session, params: types.FoldingRangeParams
) -> Generator[None, None, list[Json] | None]:
    document = session.workspace.document(session.client.path_from_client(params.text_document.uri))
    if document is None:
        return None
    if document.language.layout.is_free:
        # Its folds come all at once, so the parsing for them is done first, in slices.
        yield from _in_slices(free_statements(document, 0, len(document.chunks)))
    return folds_to_client(session, (yield from _in_slices(folds(document))))


def folds_to_client(session: Session, found: list[Fold]) -> list[Json]:
    known = session.client.allows("text_document.folding_range.folding_range_kind.value_set")
    return [
        {"startLine": first, "endLine": last}
        | ({"kind": kind} if kind and (known is None or kind in known) else {})
        for first, last, kind in longest_folds(
            found, session.client.allows("text_document.folding_range.range_limit")
        )
    ]


@group.on(types.TEXT_DOCUMENT_SELECTION_RANGE)
def selections(session: Session, params: types.SelectionRangeParams) -> list[Json] | None:
    path = session.client.path_from_client(params.text_document.uri)
    document = session.workspace.document(path)
    if document is None:
        return None
    found = []
    for position in params.positions:
        *inner, outermost = selection_ranges(document, session.client.position_from_client(path, position))
        chain: Json = {"range": _range(session, path, outermost)}
        for each in reversed(inner[: _MOST_SELECTIONS - 1]):
            chain = {"range": _range(session, path, each), "parent": chain}
        found.append(chain)
    return found


@group.on(types.TEXT_DOCUMENT_DOCUMENT_LINK, types.DocumentLinkOptions())
def document_links(session: Session, params: types.DocumentLinkParams) -> list[types.DocumentLink] | None:
    path = session.client.path_from_client(params.text_document.uri)
    document = session.workspace.document(path)
    if document is None:
        return None
    return [
        types.DocumentLink(session.client.range_to_client(path, where), session.client.path_to_client(target))
        for where, target in links(document)
    ]
