"""The texts that the client has open."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from attrs import define

from kwls.analysis.project.workspace import Workspace, is_configuration
from kwls.grammar.loader import SUFFIX
from kwls.server.protocol.uris import Uris, file_name
from kwls.text.lines import LINE_BREAK
from kwls.text.positions import Edit, Range

_PREFIX = "kwls-"
_BYTE_ORDER_MARK = "\ufeff"


def first_line_break(text: str) -> str | None:
    found = LINE_BREAK.search(text)
    return found[0] if found else None


@define(eq=False)
class Buffer:
    """`edited_line` is where the latest edit ended, until that line's diagnostics have gone out.

    The workspace has neither the `line_break` that the client's text uses, nor the byte-order `mark` that it
    may start with. The client counts that mark as a character of the first line.
    """

    uri: str
    path: Path
    language_id: str
    version: int
    line_break: str = "\n"
    mark: str = ""
    reported_version: int | None = None
    edited_line: int | None = None
    kept_text: str | None = None


class Buffers:
    """A file may be open twice, by way of a link, and each buffer then has edits of its own.

    The workspace holds the text of the one last used, and each of the others keeps its own in `kept_text`.
    """

    def __init__(self, workspace: Workspace, uris: Uris) -> None:
        self.by_uri: dict[str, Buffer] = {}
        self.by_path: dict[Path, list[Buffer]] = {}
        """The one in use comes last."""
        self._held: list[Buffer | None] = []
        self._workspace = workspace
        self._uris = uris

    def open(self, uri: str, language_id: str, version: int, text: str) -> None:
        self.close(uri)
        path, language = self._uris.from_client(uri), language_id.removeprefix(_PREFIX)
        if f".{language}" == SUFFIX and not is_configuration(path) and not self._workspace.grammar_for(path):
            path = path.with_name(path.name + SUFFIX)
        self._set_aside(path)
        buffer = self.by_uri[uri] = Buffer(uri, path, language_id, version, first_line_break(text) or "\n")
        self.by_path.setdefault(path, []).append(buffer)
        self._uris.remember(path, uri)
        self._workspace.open(path, text, language=language, is_untitled=file_name(uri) is None)
        self.take_off_mark(buffer)

    def take_off_mark(self, buffer: Buffer) -> None:
        """Keep a byte-order mark from the analysis, as reading the file from disk does."""
        if not buffer.mark and self._workspace.line(buffer.path, 0).startswith(_BYTE_ORDER_MARK):
            buffer.mark = _BYTE_ORDER_MARK
            self._workspace.edit(buffer.path, Edit(Range.on_line(0, 0, 1), ""))

    def put_back_mark(self, buffer: Buffer) -> None:
        """Before an edit of the first line, which may move or delete it."""
        if mark := buffer.mark:
            buffer.mark = ""
            self._workspace.edit(buffer.path, Edit(Range.on_line(0, 0, 0), mark))

    def in_use(self, path: Path) -> Buffer | None:
        buffers = self.by_path.get(path)
        return buffers[-1] if buffers else None

    def use(self, uri: str) -> Buffer | None:
        """Make sure that the workspace has this buffer's text. None if the file isn't open."""
        buffer = self.find(uri)
        if buffer and buffer.kept_text is not None:
            self._set_aside(buffer.path)
            self.by_path[buffer.path].sort(key=lambda each: each is buffer)
            self._restore(buffer)
        return buffer

    @contextmanager
    def holding(self, buffer: Buffer | None) -> Iterator[None]:
        """While a request is answered from it."""
        self._held.append(buffer)
        try:
            yield
        finally:
            self._held.remove(buffer)

    def is_other_held(self, buffer: Buffer | None) -> bool:
        """Requests about two buffers of one file take turns, or each would undo the other's analysis."""
        if buffer is None:
            return False
        return any(each and each is not buffer and each.path == buffer.path for each in self._held)

    def close(self, uri: str) -> None:
        if buffer := self.by_uri.pop(uri, None):
            others = self.by_path[buffer.path]
            others.remove(buffer)
            if others:
                self._restore(others[-1])
            else:
                del self.by_path[buffer.path]
                self._workspace.close(buffer.path)

    def showing(self, path: Path) -> list[Buffer]:
        """The buffers to which the analysis of this file applies."""
        return [
            buffer
            for buffer in self.by_path.get(path, ())
            if buffer.kept_text is None or buffer.kept_text == self._workspace.text(path)
        ]

    def find(self, uri: str) -> Buffer | None:
        """The URI may be spelt otherwise than when the file was opened."""
        return self.by_uri.get(uri) or self.in_use(self._uris.from_client(uri))

    def text(self, buffer: Buffer) -> str:
        text = self._workspace.text(buffer.path) if buffer.kept_text is None else buffer.kept_text
        return buffer.mark + text

    def _set_aside(self, path: Path) -> None:
        if path in self.by_path:
            self.by_path[path][-1].kept_text = self._workspace.text(path)

    def _restore(self, buffer: Buffer) -> None:
        text, buffer.kept_text = buffer.kept_text, None
        self._uris.remember(buffer.path, buffer.uri)
        self._workspace.replace(buffer.path, self._workspace.text(buffer.path) if text is None else text)
