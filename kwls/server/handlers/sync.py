"""Follows the texts that the client has open."""

from math import inf

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from kwls.server.handlers.registry import Group
from kwls.server.protocol.messages import Json
from kwls.server.protocol.params import member
from kwls.server.protocol.uris import file_name
from kwls.server.state.buffers import Buffer, first_line_break
from kwls.server.state.session import Session
from kwls.text.lines import split_lines
from kwls.text.positions import Edit, Position, Range

group = Group()

_Span = tuple[tuple[int, int], tuple[int, int]]


@group.on(types.TEXT_DOCUMENT_DID_OPEN, raw=True)
def did_open(session: Session, params: Json) -> None:
    item = member(params, "textDocument", dict)
    uri, text = member(item, "uri", str), member(item, "text", str)
    session.buffers.open(uri, str(item.get("languageId") or ""), member(item, "version", int), text)


@group.on(types.TEXT_DOCUMENT_DID_CHANGE, raw=True)
def did_change(session: Session, params: Json) -> None:
    item = member(params, "textDocument", dict)
    uri, version = member(item, "uri", str), member(item, "version", int)
    changes = [(member(each, "text", str), _span(each)) for each in member(params, "contentChanges", list)]
    buffer = session.buffers.use(uri)
    if buffer is None:
        raise JsonRpcInvalidParams(f"{uri} is not open")
    buffer.version = version
    for text, span in changes or [("", ((0, 0), (0, 0)))]:
        try:
            _apply(session, buffer, text, span)
        except Exception:
            # The workspace has kept the text, and the changes that follow build on it.
            session.client.log_exception(f"an edit of {uri}")


def _span(change: Json) -> _Span | None:
    where = change.get("range")
    return (
        None if where is None else (_place(member(where, "start", dict)), _place(member(where, "end", dict)))
    )


def _place(position: Json) -> tuple[int, int]:
    return max(member(position, "line", int), 0), max(member(position, "character", int), 0)


def _apply(session: Session, buffer: Buffer, text: str, span: _Span | None) -> None:
    path = buffer.path
    first, last = sorted((span[0][0], span[1][0])) if span else (0, inf)
    if first == 0:
        session.buffers.put_back_mark(buffer)
        if last >= session.workspace.line_count(path) - 1:
            # None of the old line breaks is left.
            buffer.line_break = first_line_break(text) or buffer.line_break
    if span is None:
        buffer.edited_line = None
        session.workspace.replace(path, text)
    else:
        start, end = [Position(each[0], session.client.column_from_client(path, *each)) for each in span]
        buffer.edited_line = start.line + len(split_lines(text)) - 1
        session.workspace.edit(path, Edit(Range(start, end), text))
    if first == 0:
        session.buffers.take_off_mark(buffer)


@group.on(types.TEXT_DOCUMENT_DID_SAVE)
def did_save(session: Session, params: types.DidSaveTextDocumentParams) -> None:
    """A client that watches no files has no other way to tell of a new one."""
    path = session.client.path_from_client(params.text_document.uri)
    if path not in session.workspace.tracked:
        session.index.changed([path])


@group.on(types.TEXT_DOCUMENT_DID_CLOSE)
def did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    if buffer := session.buffers.use(params.text_document.uri):
        session.buffers.close(buffer.uri)
        is_gone = not file_name(buffer.uri) or not session.workspace.is_reported(buffer.path)
        if is_gone and buffer.path not in session.buffers.by_path:
            session.client.uris.forget(buffer.path)
