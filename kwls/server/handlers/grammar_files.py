"""Requests about a .kwg file. `dispatch` tries these first. The handlers for programs advertise them."""

from collections.abc import Generator

from lsprotocol import types

from kwls.features.kwg import completion, hover, navigation, outlines, rename
from kwls.features.kwg.view import GrammarView
from kwls.server.handlers.assistance import completions_to_client, hover_to_client, takes_snippets
from kwls.server.handlers.navigation import definition_to_client
from kwls.server.handlers.outlines import folds_to_client, symbols_to_client, workspace_checked
from kwls.server.handlers.registry import Group
from kwls.server.handlers.renaming import giving_the_reason
from kwls.server.handlers.semantic_tokens import rows_to_client
from kwls.server.protocol.messages import Json
from kwls.server.state.session import Session
from kwls.text.positions import Position

group = Group()

_AtCursor = (
    types.CompletionParams
    | types.HoverParams
    | types.DefinitionParams
    | types.ReferenceParams
    | types.DocumentHighlightParams
    | types.PrepareRenameParams
    | types.RenameParams
)


def _view(session: Session, document: types.TextDocumentIdentifier) -> GrammarView:
    return GrammarView(session.workspace, session.client.path_from_client(document.uri))


def _place(session: Session, params: _AtCursor) -> tuple[GrammarView, Position]:
    view = _view(session, params.text_document)
    return view, session.client.position_from_client(view.path, params.position)


@group.on(types.TEXT_DOCUMENT_COMPLETION)
def complete(session: Session, params: types.CompletionParams) -> types.CompletionList:
    view, position = _place(session, params)
    found = completion.complete(view, position, snippets=takes_snippets(session))
    return completions_to_client(session, view.path, found, params)


@group.on(types.TEXT_DOCUMENT_HOVER)
def hovering(session: Session, params: types.HoverParams) -> types.Hover | None:
    view, position = _place(session, params)
    found = hover.hover(view, position)
    return hover_to_client(session, view.path, found, "kwg") if found else None


@group.on(types.TEXT_DOCUMENT_DEFINITION)
def go_to_definition(
    session: Session, params: types.DefinitionParams
) -> types.Location | list[types.LocationLink] | None:
    found = navigation.definition(*_place(session, params))
    return definition_to_client(session, *found) if found else None


@group.on(types.TEXT_DOCUMENT_REFERENCES)
def find_references(
    session: Session, params: types.ReferenceParams
) -> Generator[None, None, list[types.Location]]:
    yield from workspace_checked(session)
    found = navigation.references(
        *_place(session, params), with_definitions=params.context.include_declaration
    )
    return [session.client.location_to_client(each) for each in found]


@group.on(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
def highlight(session: Session, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    kinds = types.DocumentHighlightKind
    return [
        types.DocumentHighlight(
            session.client.range_to_client(*location), kinds.Write if defines else kinds.Read
        )
        for location, defines in navigation.highlights(*_place(session, params))
    ]


@group.on(types.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(session: Session, params: types.PrepareRenameParams) -> types.Range:
    with giving_the_reason(session):
        return session.client.range_to_client(*rename.renamable(*_place(session, params)).word.location)


@group.on(types.TEXT_DOCUMENT_RENAME)
def rename_symbol(session: Session, params: types.RenameParams) -> Generator[None, None, types.WorkspaceEdit]:
    yield from workspace_checked(session)
    with giving_the_reason(session):
        return session.client.edits_to_client(
            rename.rename(*_place(session, params), params.new_name.strip())
        )


@group.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
@group.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA)
def all_tokens(
    session: Session, params: types.SemanticTokensParams | types.SemanticTokensDeltaParams
) -> Generator[None, None, Json]:
    """Grammars are short, so they are always sent whole."""
    view = _view(session, params.text_document)
    rows = outlines.highlighted_rows(view)
    return {"data": (yield from rows_to_client(session, view.path, rows, 0))}


@group.on(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE)
def tokens_in_range(session: Session, params: types.SemanticTokensRangeParams) -> Generator[None, None, Json]:
    view, start = _view(session, params.text_document), params.range.start.line
    rows = outlines.highlighted_rows(view)[start : params.range.end.line + 1]
    return {"data": (yield from rows_to_client(session, view.path, rows, start))}


@group.on(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def symbols(session: Session, params: types.DocumentSymbolParams) -> Generator[None, None, list[Json]]:
    found = outlines.document_symbols(_view(session, params.text_document))
    return symbols_to_client(session, found, params.text_document.uri)


@group.on(types.TEXT_DOCUMENT_FOLDING_RANGE)
def folding_ranges(session: Session, params: types.FoldingRangeParams) -> list[Json]:
    return folds_to_client(session, outlines.folds(_view(session, params.text_document)))
