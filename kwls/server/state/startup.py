"""Makes a session of what the client says in `initialize`."""

from pathlib import Path

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from kwls.grammar.bundled import bundled_grammars
from kwls.server.protocol.uris import Uris, file_name
from kwls.server.state.coverage import read_coverage
from kwls.server.state.session import Session
from kwls.text.paths import identity


def start_session(server: LanguageServer, params: types.InitializeParams, given: list[Path]) -> Session:
    uris = Uris()
    for uri in _root_uris(params):
        uris.add_root(uri)
    base = next(iter(uris.roots.values()), Path())
    written = _grammars_option(params.initialization_options)
    grammars = [
        *given,
        *(bundled_grammars().get(each) or base / (file_name(each) or each) for each in written),
    ]
    found = []
    for path in map(identity, grammars):
        if path.is_file():
            found.append(path)
        else:
            warning = types.ShowMessageParams(types.MessageType.Warning, f"there is no grammar file {path}")
            server.window_show_message(warning)
    session = Session(server, params.capabilities, uris, found)
    session.index.coverage = read_coverage(params.initialization_options)
    return session


def start_session_for_views(server: LanguageServer, real: Session) -> Session:
    uris = Uris()
    uris.roots.update(real.client.uris.roots)
    return Session(server, real.client.capabilities, uris, real.workspace.languages.given, for_views=True)


def _root_uris(params: types.InitializeParams) -> list[str]:
    if params.workspace_folders:
        return [folder.uri for folder in params.workspace_folders]
    if params.root_uri:
        return [params.root_uri]
    return [Path(params.root_path).absolute().as_uri()] if params.root_path else []


def _grammars_option(options: object) -> list[str]:
    written = (options.get("grammars") if isinstance(options, dict) else None) or []
    if not isinstance(written, list) or not all(isinstance(each, str) for each in written):
        raise JsonRpcInvalidParams("initializationOptions.grammars must be a list of paths")
    return written
