"""Symbols, folding, selection ranges and links. Long answers are plain JSON, which is quickest to send."""

from collections.abc import Generator
from pathlib import Path

from lsprotocol import types

from kwls.features.folding import folds
from kwls.features.links import links
from kwls.features.selection import selection_ranges
from kwls.features.symbols import OutlineSymbol, document_symbols, workspace_symbols
from kwls.server.connection import Json
from kwls.server.registry import Group
from kwls.server.session import Session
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


def symbol_kind(symbol: OutlineSymbol) -> types.SymbolKind:
    return _KINDS.get(symbol.kind, types.SymbolKind.Variable)


def workspace_checked(session: Session) -> Generator[None, None, None]:
    """Wait until every file has been found and analysed."""
    while session.checker.is_busy:
        yield


@group.on(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def symbols_of_document(session: Session, params: types.DocumentSymbolParams) -> list[Json] | None:
    document = session.workspace.document(session.path_from_client(params.text_document.uri))
    if document is None:
        return None
    symbols = document_symbols(document)
    if session.allows("text_document.document_symbol.hierarchical_document_symbol_support"):
        return [_nested(session, each) for each in symbols]
    flat, pending = [], [(each, "") for each in reversed(symbols)]
    while pending:
        symbol, container = pending.pop()
        flat.append(_flat(session, symbol, params.text_document.uri, symbol.extent, container))
        pending += ((each, symbol.name) for each in reversed(symbol.children))
    return flat


@group.on(types.WORKSPACE_SYMBOL)
def symbols_of_workspace(
    session: Session, params: types.WorkspaceSymbolParams
) -> Generator[None, None, list[Json]]:
    yield from workspace_checked(session)
    return [
        _flat(session, each, session.path_to_client(each.location.path), each.location.range)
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
    start, end = ({"line": each.line, "character": session.column_to_client(path, *each)} for each in where)
    return {"start": start, "end": end}


@group.on(types.TEXT_DOCUMENT_FOLDING_RANGE)
def folding_ranges(session: Session, params: types.FoldingRangeParams) -> list[Json] | None:
    document = session.workspace.document(session.path_from_client(params.text_document.uri))
    if document is None:
        return None
    known = session.allows("text_document.folding_range.folding_range_kind.value_set")
    return [
        {"startLine": first, "endLine": last}
        | ({"kind": kind} if kind and (known is None or kind in known) else {})
        for first, last, kind in folds(document, session.allows("text_document.folding_range.range_limit"))
    ]


@group.on(types.TEXT_DOCUMENT_SELECTION_RANGE)
def selections(session: Session, params: types.SelectionRangeParams) -> list[Json] | None:
    path = session.path_from_client(params.text_document.uri)
    document = session.workspace.document(path)
    if document is None:
        return None
    found = []
    for position in params.positions:
        *inner, outermost = selection_ranges(document, session.position_from_client(path, position))
        chain: Json = {"range": _range(session, path, outermost)}
        for each in reversed(inner[: _MOST_SELECTIONS - 1]):
            chain = {"range": _range(session, path, each), "parent": chain}
        found.append(chain)
    return found


@group.on(types.TEXT_DOCUMENT_DOCUMENT_LINK, types.DocumentLinkOptions())
def document_links(session: Session, params: types.DocumentLinkParams) -> list[types.DocumentLink] | None:
    path = session.path_from_client(params.text_document.uri)
    document = session.workspace.document(path)
    if document is None:
        return None
    return [
        types.DocumentLink(session.range_to_client(path, where), session.path_to_client(target))
        for where, target in links(document)
    ]
