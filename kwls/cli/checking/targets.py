"""Which files the paths on a command line stand for."""

import os
from collections.abc import Iterable
from pathlib import Path

from kwls.analysis.project.settings import SETTINGS_FILE
from kwls.analysis.project.workspace import Workspace, is_configuration
from kwls.text.decoding import Unreadable, read_text
from kwls.text.folders import files_under
from kwls.text.paths import identity


class Targets:
    """`files` are identities, each with the first spelling that led to it.

    `complaints` are about paths that were named, and can't be checked.
    """

    def __init__(self, workspace: Workspace, paths: Iterable[str]) -> None:
        self.files: dict[Path, str] = {}
        self.complaints: dict[Path, str] = {}
        self._workspace = workspace
        for spelling in paths:
            path = identity(spelling)
            if os.path.isdir(path):  # noqa: PTH112 (pathlib raises for a name that is too long)
                self._add_folder(path, spelling)
            else:
                self._add_file(path, spelling)

    def _add_folder(self, folder: Path, spelling: str) -> None:
        for found in sorted(files_under(folder)):
            path = identity(found) if found.is_symlink() else found
            if self._has_language(path):
                self.files.setdefault(identity(path), str(spelling / found.relative_to(folder)))

    def _add_file(self, path: Path, spelling: str) -> None:
        self._workspace.languages.named.add(path)
        if os.path.lexists(path) and self._has_language(path):
            self.files.setdefault(path, spelling)
            return
        try:
            read_text(path)
            reason = no_language(self._workspace, path)
        except Unreadable as unreadable:
            reason = str(unreadable)
        self.complaints.setdefault(path, f"{spelling} {reason}")

    def _has_language(self, path: Path) -> bool:
        return is_configuration(path) or self._workspace.grammar_for(path) is not None


def no_language(workspace: Workspace, path: Path) -> str:
    """What to say after the name of a file that no grammar claims."""
    advice = "give its grammar with --grammar"
    if name := workspace.languages.turned_off_for(path):
        advice = (
            f"the bundled language {name} is off until you name it, "
            f'with --grammar {name} or with grammars = ["{name}"] in {SETTINGS_FILE}'
        )
    return f"is in no known language; {advice}"


def roots_for(paths: Iterable[str]) -> list[Path]:
    """The folders that an editor would have open: the current one, and those that are named."""
    return [identity(each) for each in (os.curdir, *paths) if os.path.isdir(each)]  # noqa: PTH112
