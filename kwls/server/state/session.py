"""What every handler gets: the workspace, the client, and all that keeps them in step."""

from collections.abc import Generator
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from kwls.analysis.incremental.document import Document
from kwls.analysis.project.workspace import Workspace
from kwls.server.protocol.uris import Uris
from kwls.server.state.background import LINES_A_SLICE, Background
from kwls.server.state.buffers import Buffers
from kwls.server.state.client import Client
from kwls.server.state.index import Index
from kwls.server.state.reports import Reports


class Session:
    """Each view of a file, such as an older version from git, has a session `for_views` of its own.

    So nothing that is in a view can count for a real file or another view. It looks for no closed files.

    `fixed_grammars` are those that the server was started with, and `grammars` those that the client adds.
    """

    def __init__(
        self,
        server: LanguageServer,
        capabilities: types.ClientCapabilities,
        uris: Uris,
        fixed_grammars: list[Path],
        grammars: list[Path],
        *,
        for_views: bool = False,
    ) -> None:
        self.for_views = for_views
        self.fixed_grammars = fixed_grammars
        self.watched_folders: set[Path] = set()
        self.workspace = Workspace(uris.roots.values(), [*fixed_grammars, *grammars])
        self.buffers = Buffers(self.workspace, uris)
        self.client = Client(server, capabilities, uris, self.workspace, self.buffers)
        self.index = Index(self.workspace, finds_files=not for_views)
        self.reports = Reports(self.client, self.buffers)
        self.background = Background(self.client, self.workspace, self.buffers, self.index, self.reports)

    def settle(self, path: Path) -> Generator[None, None, Document | None]:
        """Finish the analysis of a file in slices: `document = yield from session.settle(path)`."""
        while document := self.workspace.document(path, settle=False):
            document.work(LINES_A_SLICE)
            if document.is_settled:
                break
            yield
        return document
