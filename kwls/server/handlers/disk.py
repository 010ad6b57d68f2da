"""Hears of files, folders and roots that come, change and go."""

from collections.abc import Iterable
from pathlib import Path

from lsprotocol import types

from kwls.server.handlers.registry import Group
from kwls.server.protocol.uris import file_name
from kwls.server.state.session import Session

group = Group()

# Any grammar may claim any name, and a folder that goes is reported under its own name alone.
_EVERYTHING = "**/*"
_GRAMMARS = "*.[kK][wW][gG]"
ALL_FILES = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(types.FileOperationPattern(_EVERYTHING), scheme="file")]
)


@group.on(types.INITIALIZED, raw=True)
def initialized(session: Session, _: object) -> None:
    if session.client.allows("workspace.did_change_watched_files.dynamic_registration"):
        patterns: list[object] = [_EVERYTHING]
        if session.client.allows("workspace.did_change_watched_files.relative_pattern_support"):
            folders = dict.fromkeys(path.parent for path in session.workspace.languages.given)
            patterns += [{"baseUri": folder.as_uri(), "pattern": _GRAMMARS} for folder in folders]
        registration = {
            "id": "kwls-files",
            "method": types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
            "registerOptions": {"watchers": [{"globPattern": pattern} for pattern in patterns]},
        }

        def note(has_agreed: bool) -> None:
            session.client.watches_files = has_agreed

        session.client.request(types.CLIENT_REGISTER_CAPABILITY, {"registrations": [registration]}, note)
    session.background.index_roots()


@group.on(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def did_change_roots(session: Session, params: types.DidChangeWorkspaceFoldersParams) -> None:
    for folder in params.event.removed:
        session.client.uris.remove_root(folder.uri)
    for folder in params.event.added:
        session.client.uris.add_root(folder.uri)
    session.workspace.languages.roots = list(session.client.uris.roots.values())
    session.workspace.reconfigure()
    session.background.index_roots()


@group.on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def did_change_files(session: Session, params: types.DidChangeWatchedFilesParams) -> None:
    _changed(session, (change.uri for change in params.changes))


@group.on(types.WORKSPACE_DID_CREATE_FILES, ALL_FILES)
@group.on(types.WORKSPACE_DID_DELETE_FILES, ALL_FILES)
def did_create_or_delete(session: Session, params: types.CreateFilesParams | types.DeleteFilesParams) -> None:
    _changed(session, (file.uri for file in params.files))


@group.on(types.WORKSPACE_DID_RENAME_FILES, ALL_FILES)
def did_rename(session: Session, params: types.RenameFilesParams) -> None:
    _changed(session, (uri for file in params.files for uri in (file.old_uri, file.new_uri)))


def _changed(session: Session, uris: Iterable[str]) -> None:
    """What happened is read from the disk: events come late, twice and out of order."""
    session.index.changed(Path(name) for uri in uris if (name := file_name(uri)))
