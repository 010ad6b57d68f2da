"""Chooses the files under a folder as `git ls-files --cached --others --exclude-standard` does.

The folders are walked here and not by git, so that the choice can be made in slices, for one file, within a
limit, and where there is no git or no repository.
"""

import os
from collections.abc import Callable, Container, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from attrs import evolve, frozen

from kwls.text.git.repository import MARKER, Repository, remembered_repository, top_of

if TYPE_CHECKING:
    from kwls.text.git.ignore_files import IgnoreFile

_GITS, _OURS = IGNORE_FILES = (".gitignore", ".ignore")
_VIRTUAL_ENVIRONMENT = "pyvenv.cfg"
_NEVER = ("node_modules", "__pycache__")

_Rules = tuple[tuple[int, "IgnoreFile"], ...]
"""The strongest first, each with the length of its folder's name from the top."""


def files_under(folder: Path, most_folders: int | None = None) -> Iterator[Path]:
    """Upper folders first. Outside a repository, hidden folders and those of installed packages are skipped.

    With `most_folders`, it is a quick search for files to build on, such as grammars. That skips such folders
    in a repository too, enters submodules, and finds what only the user's own settings for git leave out.
    """
    pending = [_Walk(Repository, is_search=most_folders is not None).start(folder)]
    for count, current in enumerate(pending):
        if count == most_folders:
            return
        try:
            with os.scandir(current.path) as listing:
                entries = {each.name: each.is_dir(follow_symlinks=False) for each in listing if _counts(each)}
        except OSError:
            continue
        if (entered := current.entered(entries)) is None:
            continue
        for name, is_folder in sorted(entries.items()):
            if is_folder:
                pending += filter(None, [entered.subfolder(name)])
            elif entered.lists(name):
                yield current.path / name


def is_listed(path: Path, folder: Path) -> bool:
    """Whether `files_under(folder)` would give a file at `path`, or look into the folder that is there."""
    if path == folder or (parent := _reach(path.parent, folder)) is None:
        return False
    if os.path.isdir(path) and not os.path.islink(path):  # noqa: PTH112, PTH114
        return _enter(parent.subfolder(path.name)) is not None
    return parent.lists(path.name)


def steers_listing(path: Path, folder: Path) -> bool:
    """Whether a change at `path` can change which other files `files_under(folder)` gives."""
    if path.name in (*IGNORE_FILES, MARKER):
        # A folder that has just become a repository is no longer entered itself.
        above = path.parent.parent if path.name == MARKER else path.parent
        return folder.is_relative_to(path.parent) or _reach(above, folder) is not None
    top = top_of(path.parent) if MARKER in path.parts else None
    return top is not None and path in Repository(top).state_files


def _counts(entry: os.DirEntry[str]) -> bool:
    """Git passes over pipes and devices, and a link to a folder is no file to check."""
    if entry.is_symlink():
        return not os.path.isdir(entry.path)  # noqa: PTH112
    return entry.is_file() or entry.is_dir()


class _Walk(NamedTuple):
    repository_at: Callable[[Path], Repository]
    is_search: bool

    def start(self, folder: Path) -> "_Folder":
        """A folder that its repository ignores was asked for all the same, and so stands by itself."""
        top = top_of(folder) or folder
        current: _Folder | None = _Folder(self, top, top)
        for name in folder.relative_to(top).parts:
            entered = _enter(current)
            current = entered and entered.subfolder(name, is_named=True)
        return current if current and not current.is_ignored else _Folder(self, folder, folder)


@frozen
class _Folder:
    """`name` is from the `top`, with a last slash. In one that `is_ignored`, only tracked files count.

    One that `is_named` was asked for, or lies on the way to that, so no convention leaves it out.
    """

    walk: _Walk
    top: Path
    path: Path
    name: bytes = b""
    repository: Repository | None = None
    git_rules: _Rules = ()
    own_rules: _Rules = ()
    is_ignored: bool = False
    is_named: bool = True

    @property
    def _is_exact(self) -> bool:
        """Whether git has the last word, with no help from convention."""
        return self.repository is not None and not self.walk.is_search

    def entered(self, names: Container[str]) -> "_Folder | None":
        """With the rules that its own files add. None if those files show that it is to be left out."""
        if _VIRTUAL_ENVIRONMENT in names and not self.is_named and not self._is_exact:
            return None
        folder = self
        if MARKER in names and self._starts_repository():
            if self._is_exact:
                return None
            folder = _Folder(self.walk, self.path, self.path, repository=self.walk.repository_at(self.path))
            if folder.repository and folder._is_exact:
                folder = evolve(folder, git_rules=folder._read(folder.repository.exclude_files))
        if _OURS in names:
            folder = evolve(folder, own_rules=folder._read([self.path / _OURS]) + folder.own_rules)
        # Git doesn't follow a link to one.
        if _GITS in names and not os.path.islink(self.path / _GITS):  # noqa: PTH114
            folder = evolve(folder, git_rules=folder._read([self.path / _GITS]) + folder.git_rules)
        return folder

    def subfolder(self, name: str, *, is_named: bool = False) -> "_Folder | None":
        if name == MARKER or (not is_named and not self._is_exact and (name[0] == "." or name in _NEVER)):
            return None
        full, repository = self.name + os.fsencode(name), self.repository
        own = _verdict(self.own_rules, full, True)
        is_ignored = self.is_ignored or (own is None and bool(_verdict(self.git_rules, full, True)))
        if own or (is_ignored and not (repository and repository.tracks_below(full))):
            return None
        if repository and self._is_exact and repository.has_submodule(full):
            return None
        return evolve(self, path=self.path / name, name=full + b"/", is_ignored=is_ignored, is_named=is_named)

    def lists(self, name: str) -> bool:
        full = self.name + os.fsencode(name)
        own = _verdict(self.own_rules, full, False)
        if own or name == MARKER:
            return False
        is_ignored = self.is_ignored or (own is None and _verdict(self.git_rules, full, False))
        return not is_ignored or (self.repository is not None and self.repository.tracks(full))

    def _starts_repository(self) -> bool:
        """To git, a folder in which the outer repository has files stays a part of that one."""
        if self.repository is None:
            return True
        return Repository(self.path).is_valid and not self.repository.tracks_below(self.name[:-1])

    def _read(self, paths: Iterable[Path]) -> _Rules:
        # Checking a file with no ignore file near it doesn't pay for this.
        from kwls.text.git.ignore_files import read_ignore_file

        ignore_case = self.repository is not None and self._is_exact and self.repository.ignores_case
        files = (read_ignore_file(path, self.top, ignore_case) for path in paths)
        return tuple((len(self.name), file) for file in files if file)


def _verdict(rules: _Rules, name: bytes, is_folder: bool) -> bool | None:
    for start, file in rules:
        if (verdict := file.verdict(name[start:], is_folder)) is not None:
            return verdict
    return None


def _enter(folder: _Folder | None) -> _Folder | None:
    """Without listing it."""
    if folder is None:
        return None
    telling = (*IGNORE_FILES, MARKER, _VIRTUAL_ENVIRONMENT)
    return folder.entered([name for name in telling if os.path.lexists(folder.path / name)])


def _reach(inner: Path, folder: Path) -> _Folder | None:
    """`inner` as `files_under(folder)` would enter it, if it would."""
    if not inner.is_relative_to(folder):
        return None
    current = _enter(_Walk(remembered_repository, is_search=False).start(folder))
    for name in inner.relative_to(folder).parts:
        current = current and _enter(current.subfolder(name))
    return current
