"""Definition, references, highlights and the call hierarchy."""

from collections.abc import Generator

from lsprotocol import types

from kwls.features.common.symbols_at import Name, Occurrence, occurrence_at
from kwls.features.navigation.call_hierarchy import (
    callable_of,
    describe_callable,
    incoming_calls,
    outgoing_calls,
)
from kwls.features.navigation.definition import definition
from kwls.features.navigation.occurrences import highlights
from kwls.features.navigation.references import borrowing, is_local, references
from kwls.features.structure.symbols import OutlineSymbol
from kwls.server.handlers.outlines import symbol_kind, workspace_checked
from kwls.server.handlers.registry import Group
from kwls.server.state.session import Session
from kwls.text.positions import Location

group = Group()


def occurrence_from_client(session: Session, uri: str, position: types.Position) -> Occurrence | None:
    path = session.client.path_from_client(uri)
    document = session.workspace.document(path)
    return occurrence_at(document, session.client.position_from_client(path, position)) if document else None


def searchable_occurrence(
    session: Session, uri: str, position: types.Position
) -> Generator[None, None, Occurrence | None]:
    """Waits for all files if others may mention it. What was found before the wait may be stale after it."""
    origin = occurrence_from_client(session, uri, position)
    if origin is None or is_local(origin):
        return origin
    yield from workspace_checked(session)
    return occurrence_from_client(session, uri, position)


@group.on(types.TEXT_DOCUMENT_DEFINITION)
def go_to_definition(
    session: Session, params: types.DefinitionParams
) -> types.Location | list[types.LocationLink] | None:
    origin = occurrence_from_client(session, params.text_document.uri, params.position)
    if origin is None or (found := definition(origin)) is None:
        return None
    return definition_to_client(session, origin.location, found)


def definition_to_client(
    session: Session, origin: Location, found: Location
) -> types.Location | list[types.LocationLink]:
    target = session.client.location_to_client(found)
    if not session.client.allows("text_document.definition.link_support"):
        return target
    return [
        types.LocationLink(target.uri, target.range, target.range, session.client.range_to_client(*origin))
    ]


@group.on(types.TEXT_DOCUMENT_REFERENCES)
def find_references(
    session: Session, params: types.ReferenceParams
) -> Generator[None, None, list[types.Location]]:
    origin = yield from searchable_occurrence(session, params.text_document.uri, params.position)
    if origin is None:
        return []
    found = references(session.workspace, origin, with_declarations=params.context.include_declaration)
    return [session.client.location_to_client(each) for each in found]


@group.on(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
def highlight(session: Session, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    origin = occurrence_from_client(session, params.text_document.uri, params.position)
    return [
        types.DocumentHighlight(session.client.range_to_client(*each.location), _highlight_kind(each))
        for each in (highlights(origin) if origin else ())
    ]


def _highlight_kind(occurrence: Occurrence) -> types.DocumentHighlightKind:
    kinds = types.DocumentHighlightKind
    return (
        kinds.Write
        if occurrence.declares
        else kinds.Read
        if isinstance(occurrence.symbol, Name)
        else kinds.Text
    )


@group.on(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY)
def prepare_calls(
    session: Session, params: types.CallHierarchyPrepareParams
) -> list[types.CallHierarchyItem] | None:
    origin = occurrence_from_client(session, params.text_document.uri, params.position)
    if origin is None or (declared := callable_of(origin)) is None:
        return None
    return [_item(session, describe_callable(session.workspace, declared, origin.tree.document))]


@group.on(types.CALL_HIERARCHY_INCOMING_CALLS)
def incoming(
    session: Session, params: types.CallHierarchyIncomingCallsParams
) -> Generator[None, None, list[types.CallHierarchyIncomingCall]]:
    yield from workspace_checked(session)
    with borrowing(session.workspace, [session.client.path_from_client(params.item.uri)]):
        origin = _origin(session, params.item)
        return [
            types.CallHierarchyIncomingCall(
                _item(session, caller),
                [session.client.range_to_client(caller.location.path, each) for each in ranges],
            )
            for caller, ranges in (incoming_calls(session.workspace, origin) if origin else ())
        ]


@group.on(types.CALL_HIERARCHY_OUTGOING_CALLS)
def outgoing(
    session: Session, params: types.CallHierarchyOutgoingCallsParams
) -> Generator[None, None, list[types.CallHierarchyOutgoingCall]]:
    path = session.client.path_from_client(params.item.uri)
    with borrowing(session.workspace, [path]):
        document = yield from session.settle(path)
        origin = _origin(session, params.item)
        if document is None or (origin is None and params.item.kind != types.SymbolKind.File):
            return []
        return [
            types.CallHierarchyOutgoingCall(
                _item(session, callee), [session.client.range_to_client(path, each) for each in ranges]
            )
            for callee, ranges in outgoing_calls(
                session.workspace, document, callable_of(origin) if origin else None
            )
        ]


def _origin(session: Session, item: types.CallHierarchyItem) -> Occurrence | None:
    """None for a file, and for an item whose declaration has since moved away."""
    if item.kind == types.SymbolKind.File:
        return None
    found = occurrence_from_client(session, item.uri, item.selection_range.start)
    return found if found and found.declares and callable_of(found) else None


def _item(session: Session, symbol: OutlineSymbol) -> types.CallHierarchyItem:
    path, where = symbol.location
    return types.CallHierarchyItem(
        symbol.name,
        symbol_kind(symbol),
        session.client.path_to_client(path),
        session.client.range_to_client(path, symbol.extent),
        session.client.range_to_client(path, where),
    )
