"""Keeps the workspace tracking the files under its roots that kwls has something to say about."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from kwls.analysis.project.workspace import Workspace, is_configuration
from kwls.server.state.coverage import Coverage
from kwls.text.folders import IGNORE_FILES, files_under, is_listed, steers_listing
from kwls.text.paths import identity, own_identity

_FILES_A_SLICE = 25


class Index:
    def __init__(self, workspace: Workspace, *, finds_files: bool) -> None:
        self.coverage = Coverage()
        self.finds_files = finds_files
        self._workspace = workspace
        self._scan: Iterator[bool] | None = None
        self._configuration = workspace.configuration
        self._unexamined: dict[Path, None] = {}
        self._links: dict[Path, Path] = {}
        """Each with its target, which need not exist."""

    @property
    def is_busy(self) -> bool:
        return bool(self._scan or self._unexamined) or self._configuration != self._workspace.configuration

    def rescan(self) -> None:
        self._scan = self._scan_roots() if self.finds_files else None

    def changed(self, paths: Iterable[Path]) -> None:
        """Files in use are read again at once. Whether the others matter is found out in `work`."""
        # A link counts both as itself and as its target.
        changed = {
            each: None for path in paths for each in (identity(path.parent) / path.name, identity(path))
        }
        if self.finds_files:
            self._unexamined.update(changed)
        in_use = self._workspace.files_in_use()
        # What is not a file now may be a folder, or have been one.
        folders = tuple(f"{path}{os.sep}" for path in changed if not os.path.isfile(path))  # noqa: PTH113
        inside = [path for path in in_use if str(path).startswith(folders)]
        named = [
            path for path in changed if path in in_use or path.parent in in_use or is_configuration(path)
        ]
        # A file that was missing may have come, or one may have been renamed, in another case.
        names = {path.name.casefold() for path in changed}
        alike = [path for path in in_use if path.name.casefold() in names and identity(path) in changed]
        affected = dict.fromkeys([*named, *sorted(inside), *sorted(alike)])
        for path in affected:
            self._workspace.changed_on_disk(path)
        self._workspace.follow_paths(affected)
        lacking = (path for path in self._links.values() if path not in self._workspace.tracked)
        if any(path in changed or str(path).startswith(folders) for path in (*self._links, *lacking)):
            self.rescan()

    def look_at_disk(self) -> None:
        """Find the changes that nobody has told of."""
        if changed := self._workspace.unreported_changes():
            self.changed(changed)
        else:
            self._workspace.follow_paths()

    def work(self) -> None:
        if self._unexamined:
            self._examine(own_identity(self._unexamined.popitem()[0]))
        elif self._configuration != self._workspace.configuration:
            self._configuration = self._workspace.configuration
            self.rescan()
        elif scan := self._scan:
            # A scan that raises is over.
            self._scan = None
            self._scan = scan if next(scan, False) else None

    def _examine(self, path: Path) -> None:
        workspace = self._workspace
        if any(steers_listing(path, root) for root in workspace.languages.roots):
            if path.name in IGNORE_FILES:
                workspace.reconfigure()
            self.rescan()
            return
        if path in workspace.tracked or not any(is_listed(path, root) for root in workspace.languages.roots):
            return
        if os.path.isdir(path):  # noqa: PTH112
            workspace.reconfigure()
            return
        if os.path.islink(path):  # noqa: PTH114
            self.rescan()
            return
        workspace.changed_on_disk(path)
        if os.path.lexists(path) and self._is_wanted(path):
            workspace.track(path)

    def _is_wanted(self, path: Path) -> bool:
        return self.coverage.includes(self._workspace, path)

    def _scan_roots(self) -> Iterator[bool]:
        workspace = self._workspace
        unseen = dict(workspace.tracked)
        self._links.clear()
        files = (path for root in workspace.languages.roots for path in files_under(root))
        for count, listed in enumerate(files, 1):
            if self._is_wanted(listed):
                path = identity(listed)
                if path != listed:
                    self._links[listed] = path
                if os.path.lexists(path):
                    unseen.pop(path, None)
                    workspace.track(path)
            if count % _FILES_A_SLICE == 0:
                yield True
        for path in unseen:
            workspace.untrack(path)
