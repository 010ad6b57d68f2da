"""Each file's diagnostics in the client's terms: pushed to it, or kept for it to pull."""

from itertools import count
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types

from kwls.server.protocol.messages import Json
from kwls.server.state.buffers import Buffer, Buffers
from kwls.server.state.client import Client
from kwls.text.diagnostics import Diagnostic, Related, Severity
from kwls.text.positions import Range

_SEVERITIES = {Severity.ERROR: 1, Severity.WARNING: 2, Severity.INFO: 3, Severity.HINT: 4}
_UNNECESSARY = types.DiagnosticTag.Unnecessary.value


class Report(NamedTuple):
    """`result_id` changes when `items` do."""

    items: list[Json]
    result_id: str


CLEAN = Report([], "clean")


class Reports:
    def __init__(self, client: Client, buffers: Buffers) -> None:
        self._client = client
        self._buffers = buffers
        self.can_refresh = bool(client.allows("workspace.diagnostics.refresh_support"))
        # A client that can't be asked to pull again would miss all that one file does to another.
        self.are_pulled = self.can_refresh and client.allows("text_document.diagnostic") is not None
        self.by_path: dict[Path, dict[str, Report]] = {}
        """For each URI of each file that is open or has diagnostics."""
        self._result_ids = count(1)
        self._needs_refresh = False
        kinds = ("publish_diagnostics", "diagnostic") if self.are_pulled else ("publish_diagnostics",)
        allows = client.allows
        self._has_related = any(allows(f"text_document.{kind}.related_information") for kind in kinds)
        tags = (allows(f"text_document.{kind}.tag_support.value_set") or () for kind in kinds)
        self._has_tags = any(_UNNECESSARY in each for each in tags)

    def update(self, path: Path, diagnostics: list[Diagnostic]) -> None:
        items = [self.diagnostic_to_client(path, each) for each in diagnostics]
        shown: dict[str, Buffer | None] = {each.uri: each for each in self._buffers.showing(path)}
        if items and not shown:
            shown[self._client.path_to_client(path)] = None
        reports = self.by_path.setdefault(path, {})
        # Old spellings go first, as the client may take one for the same file as the new.
        for uri in [uri for uri in reports if uri not in shown and uri not in self._buffers.by_uri]:
            if reports.pop(uri).items:
                self._announce(uri, [], None, is_changed=True)
        for uri, buffer in shown.items():
            is_changed = items != reports.setdefault(uri, CLEAN).items
            if is_changed:
                reports[uri] = Report(items, str(next(self._result_ids))) if items else CLEAN
            self._announce(uri, items, buffer, is_changed=is_changed)
        if not reports:
            del self.by_path[path]

    def _announce(self, uri: str, items: list[Json], buffer: Buffer | None, *, is_changed: bool) -> None:
        is_edited = buffer is not None and buffer.version != buffer.reported_version
        if buffer:
            buffer.reported_version = buffer.version
        if self.are_pulled:
            # After an edit, the client pulls by itself.
            if is_changed and not is_edited:
                self._needs_refresh = self.can_refresh
                if buffer:
                    self.ask_for_refresh()
        elif is_changed or is_edited:
            params: Json = {"uri": uri, "diagnostics": items}
            if buffer:
                params["version"] = buffer.version
            self._client.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)

    def ask_for_refresh(self) -> None:
        """Closed files share one request, when all work is done."""
        if self._needs_refresh:
            self._needs_refresh = False
            self._client.request(types.WORKSPACE_DIAGNOSTIC_REFRESH)

    def expect_pulls(self) -> None:
        """If a client pulls though it was not offered that, clear what was pushed, or it shows it twice."""
        if not self.are_pulled:
            for reports in self.by_path.values():
                for uri in (uri for uri, report in reports.items() if report.items):
                    self._announce(uri, [], None, is_changed=True)
            self.are_pulled = True

    def diagnostic_to_client(self, path: Path, diagnostic: Diagnostic) -> Json:
        """As plain JSON, because this is on the path of every keystroke."""
        item: Json = {
            "range": self._range(path, diagnostic.range),
            "severity": _SEVERITIES[diagnostic.severity],
            "code": diagnostic.code,
            "source": "kwls",
            "message": diagnostic.message,
        }
        if self._has_tags and diagnostic.severity is Severity.HINT and diagnostic.code.startswith("unused-"):
            item["tags"] = [_UNNECESSARY]
        if diagnostic.related and self._has_related:
            item["relatedInformation"] = [self._related(each) for each in diagnostic.related]
        elif diagnostic.related:
            item["message"] = "\n".join([diagnostic.message, *map(_in_words, diagnostic.related)])
        return item

    def _related(self, related: Related) -> Json:
        path, where = related.location
        location = {"uri": self._client.path_to_client(path), "range": self._range(path, where)}
        return {"location": location, "message": related.message}

    def _range(self, path: Path, where: Range) -> Json:
        (start, end), character = where, self._client.column_to_client
        return {
            "start": {"line": start.line, "character": character(path, *start)},
            "end": {"line": end.line, "character": character(path, *end)},
        }


def _in_words(related: Related) -> str:
    path, (start, _) = related.location
    return f"{path.name}:{start.line + 1}:{start.column + 1}: {related.message}"
