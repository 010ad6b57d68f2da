"""Hears of files, folders, roots and chosen grammars that come, change and go."""

from collections.abc import Callable, Iterable
from pathlib import Path

from lsprotocol import types

from kwls.server.handlers.registry import Group
from kwls.server.protocol.messages import Json
from kwls.server.protocol.uris import file_name
from kwls.server.state.session import Session
from kwls.server.state.startup import choose_grammars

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

        def note(has_agreed: bool) -> None:
            session.client.watches_files = has_agreed

        _watch(session, "kwls-files", [_EVERYTHING, *_unwatched_grammars(session)], note)
    session.background.index_roots()


@group.on(types.WORKSPACE_DID_CHANGE_CONFIGURATION, raw=True)
def did_change_settings(session: Session, params: Json) -> None:
    settings = params.get("settings") if isinstance(params, dict) else None
    own = settings.get("kwls") if isinstance(settings, dict) else None
    # Many editors send settings that say nothing of kwls, which must not undo the initialization options.
    if isinstance(own, dict) and "grammars" in own:
        choose_grammars(session, own)
        if not session.for_views and (patterns := _unwatched_grammars(session)):
            _watch(session, f"kwls-grammars-{len(session.watched_folders)}", patterns, lambda _: None)


def _unwatched_grammars(session: Session) -> list[object]:
    """Patterns for the given grammars, which may be outside the roots. They then count as watched."""
    needs = ("dynamic_registration", "relative_pattern_support")
    if not all(session.client.allows(f"workspace.did_change_watched_files.{each}") for each in needs):
        return []
    folders = dict.fromkeys(path.parent for path in session.workspace.languages.given)
    new = [folder for folder in folders if folder not in session.watched_folders]
    session.watched_folders.update(new)
    return [{"baseUri": folder.as_uri(), "pattern": _GRAMMARS} for folder in new]


def _watch(session: Session, name: str, patterns: list[object], on_answer: Callable[[bool], None]) -> None:
    registration = {
        "id": name,
        "method": types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
        "registerOptions": {"watchers": [{"globPattern": pattern} for pattern in patterns]},
    }
    session.client.request(types.CLIENT_REGISTER_CAPABILITY, {"registrations": [registration]}, on_answer)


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
