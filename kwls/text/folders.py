"""Finds the files under a folder, leaving out what ignore files and convention leave out."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from kwls.text.decoding import Unreadable, read_text
from kwls.text.lines import split_lines

IGNORE_FILES = (".gitignore", ".ignore")
_NEVER = ("node_modules", "__pycache__")

_Ignores = tuple[tuple[Path, Any], ...]


def files_under(folder: Path, most_folders: int | None = None) -> Iterator[Path]:
    """Upper folders first. Hidden folders, virtual environments and links to folders are skipped."""
    pending = [(folder, _ignores_above(folder))]
    for count, (current, ignores) in enumerate(pending):
        if count == most_folders:
            return
        try:
            with os.scandir(current) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError:
            continue
        names = {entry.name for entry in entries}
        if "pyvenv.cfg" in names and current != folder:
            continue
        ignores += _ignores_in(current, [name for name in IGNORE_FILES if name in names])
        for entry in entries:
            path, is_folder = current / entry.name, entry.is_dir(follow_symlinks=False)
            if is_folder and not _is_skipped(entry.name) and not _matches(ignores, path, "/"):
                pending.append((path, ignores))
            elif not is_folder and not os.path.isdir(path) and not _matches(ignores, path):  # noqa: PTH112
                yield path


def is_listed(path: Path, folder: Path) -> bool:
    """Whether `files_under(folder)` would give a file at `path`."""
    if not path.is_relative_to(folder) or path == folder:
        return False
    ignores, current = _ignores_above(folder), folder
    for name in path.relative_to(folder).parts:
        ignores += _ignores_in(current, IGNORE_FILES)
        current /= name
        if current != path and (
            _is_skipped(name) or _matches(ignores, current, "/") or (current / "pyvenv.cfg").exists()
        ):
            return False
    return not _matches(ignores, path)


def _is_skipped(name: str) -> bool:
    return name.startswith(".") or name in _NEVER


def _ignores_above(folder: Path) -> _Ignores:
    """Those of the enclosing repository, unless they ignore the folder itself: then it was asked for."""
    top = next((each for each in (folder, *folder.parents) if os.path.lexists(each / ".git")), folder)
    above = [each for each in reversed(folder.parents) if each.is_relative_to(top)]
    ignores = tuple(ignore for each in above for ignore in _ignores_in(each, IGNORE_FILES))
    return () if _matches(ignores, folder, "/") else ignores


def _ignores_in(folder: Path, names: Sequence[str]) -> _Ignores:
    lines = []
    for name in names:
        try:
            lines += split_lines(read_text(folder / name).text)
        except Unreadable:
            continue
    if not lines:
        return ()
    # Importing this takes longer than checking a small file does.
    from pathspec import GitIgnoreSpec

    patterns: list[Any] = []
    for line in lines:
        try:
            patterns += GitIgnoreSpec.from_lines([line]).patterns
        except ValueError:
            continue
    return ((folder, GitIgnoreSpec(patterns)),)


def _matches(ignores: _Ignores, path: Path, ending: str = "") -> bool:
    for folder, spec in reversed(ignores):
        verdict = spec.check_file(path.relative_to(folder).as_posix() + ending).include
        if verdict is not None:
            return bool(verdict)
    return False
