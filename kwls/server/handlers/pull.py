"""Answers clients that ask for their diagnostics."""

from collections.abc import Generator
from pathlib import Path

from lsprotocol import types

from kwls.server.handlers.registry import Group
from kwls.server.protocol.messages import Json
from kwls.server.protocol.params import member
from kwls.server.protocol.uris import is_view
from kwls.server.state.reports import CLEAN, Report
from kwls.server.state.session import Session

group = Group()

_Answer = Generator[None, None, Json]


def _are_pulled(session: Session) -> bool:
    return session.reports.are_pulled


def _options(_: Session) -> types.DiagnosticOptions:
    return types.DiagnosticOptions(
        inter_file_dependencies=True, workspace_diagnostics=True, identifier="kwls"
    )


@group.on(types.TEXT_DOCUMENT_DIAGNOSTIC, _options, offered=_are_pulled, raw=True)
def document_diagnostics(session: Session, params: Json) -> _Answer:
    uri = member(member(params, "textDocument", dict), "uri", str)
    session.reports.expect_pulls()
    path, buffer = session.client.path_from_client(uri), session.buffers.use(uri)
    if not session.workspace.is_reported(path):
        return (yield from _of_outside_file(session, path))
    while session.background.is_checking(path):
        # An edited line's diagnostics go out early. A refresh brings the rest, if that turns out to differ.
        is_current = buffer and buffer.reported_version == buffer.version
        if is_current and path in session.background.reported_early and session.reports.can_refresh:
            break
        yield
    return _unless_known(_report(session, path, uri), params.get("previousResultId"))


def _report(session: Session, path: Path, uri: str) -> Report:
    reports = session.reports.by_path.get(path, {})
    return reports.get(uri) or next(iter(reports.values()), CLEAN)


def _of_outside_file(session: Session, path: Path) -> _Answer:
    """A file that is neither open nor in the workspace is checked for this once."""
    try:
        yield from session.settle(path)
        found = session.workspace.diagnostics(path)
        return {"kind": "full", "items": [session.reports.diagnostic_to_client(path, each) for each in found]}
    finally:
        if not session.workspace.is_reported(path):
            session.workspace.untrack(path)


@group.on(types.WORKSPACE_DIAGNOSTIC, offered=_are_pulled)
def workspace_diagnostics(session: Session, params: types.WorkspaceDiagnosticParams) -> _Answer:
    """Of closed files. Open ones are pulled one by one."""
    session.reports.expect_pulls()
    while session.background.is_busy:
        yield
    known = {
        session.client.path_from_client(each.uri): each
        for each in params.previous_result_ids
        if not is_view(each.uri)
    }
    items = []
    for path in dict.fromkeys([*session.reports.by_path, *known]):
        if path not in session.workspace.opened:
            previous = known.get(path)
            uri = previous.uri if previous else session.client.path_to_client(path)
            report = _unless_known(_report(session, path, uri), previous and previous.value)
            items.append({"uri": uri, "version": None, **report})
    return {"items": items}


def _unless_known(report: Report, known_id: object) -> Json:
    if report.result_id == known_id:
        return {"kind": "unchanged", "resultId": report.result_id}
    return {"kind": "full", "resultId": report.result_id, "items": report.items}
