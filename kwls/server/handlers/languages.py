"""Requests of our own, for what an editor wants to know about a file's language and LSP can't say."""

from collections.abc import Generator
from pathlib import Path

from kwls.generate.highlighting.configuration import language_configuration
from kwls.grammar.loader import is_grammar
from kwls.server.handlers.registry import Group
from kwls.server.protocol.messages import Json
from kwls.server.protocol.params import member
from kwls.server.state.coverage import language_name
from kwls.server.state.session import Session

group = Group()


def _path(session: Session, params: Json) -> Path:
    uri = member(member(params, "textDocument", dict), "uri", str)
    session.buffers.use(uri)
    return session.client.path_from_client(uri)


@group.on("kwls/language", raw=True)
def language_of_file(session: Session, params: Json) -> Json | None:
    path, workspace = _path(session, params), session.workspace
    grammar = workspace.grammar_for(path)
    if grammar is None:
        return None
    return {
        "name": language_name(grammar),
        "grammar": session.client.path_to_client(grammar.path),
        "checked": session.index.coverage.includes(workspace, path),
        "optedIn": workspace.languages.is_opted_into(grammar, path.parent),
        "configuration": language_configuration(grammar.language) if grammar.language else None,
    }


@group.on("kwls/reference", raw=True)
def reference(session: Session, params: Json) -> Generator[None, None, Json | None]:
    # Start-up doesn't pay for the diagrams.
    from kwls.generate.manual.page import manual_page

    path, workspace = _path(session, params), session.workspace
    try:
        document = yield from session.settle(path)
        grammar = workspace.languages.grammar(path) if is_grammar(path) else workspace.grammar_for(path)
        language = grammar.loaded.language if grammar else None
        if language is None:
            return None
        language = document.language if document else language
        return {"name": language.name, "html": manual_page(language, document)}
    finally:
        if not workspace.is_reported(path):
            workspace.untrack(path)
