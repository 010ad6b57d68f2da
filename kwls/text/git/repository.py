"""What a repository says about its files, apart from its .gitignore files."""

import os
import re
from bisect import bisect_left
from functools import cached_property, lru_cache
from pathlib import Path

from kwls.text.decoding import Unreadable, read_bytes
from kwls.text.git.program import ask_git

MARKER = ".git"
_SUBMODULE_MODE = b"160000"
_INDEX_ENTRY = re.compile(rb"(\d+) [^\t]*\t([^\0]*)\0")


def top_of(folder: Path) -> Path | None:
    """The top folder of the repository that holds this one."""
    return next((each for each in (folder, *folder.parents) if os.path.lexists(each / MARKER)), None)


class Repository:
    """Git is run only when an answer needs it. Without git, nothing is tracked and nothing configured.

    Names are as git has them: bytes, from the top, with slashes.
    """

    def __init__(self, top: Path) -> None:
        self.top = top
        # In a submodule or a second work tree, the marker is a file that says where the folder is.
        self._own = _pointed_at(top / MARKER, b"gitdir: ") or top / MARKER
        self._common = _pointed_at(self._own / "commondir") or self._own

    @property
    def is_valid(self) -> bool:
        return all(map(os.path.exists, (self._own / "HEAD", self._common / "objects", self._common / "refs")))

    @property
    def state_files(self) -> tuple[Path, ...]:
        """The repository's own files on which the answers depend."""
        return self._own / "index", self._common / "config", self._common / "info/exclude"

    @property
    def exclude_files(self) -> tuple[Path, Path]:
        """Those that count after all .gitignore files, the stronger first."""
        named = self._settings.get(b"core.excludesfile")
        users = _users_folder() / "ignore" if named is None else self.top / os.fsdecode(named)
        return self._common / "info/exclude", users

    @cached_property
    def ignores_case(self) -> bool:
        return self._settings.get(b"core.ignorecase", b"").lower() not in (b"", b"false", b"no", b"off", b"0")

    def tracks(self, name: bytes) -> bool:
        return name in self._modes

    def tracks_below(self, folder: bytes) -> bool:
        start = folder + b"/"
        place = bisect_left(self._names, start)
        return place < len(self._names) and self._names[place].startswith(start)

    def has_submodule(self, folder: bytes) -> bool:
        return self._modes.get(folder) == _SUBMODULE_MODE

    @cached_property
    def _modes(self) -> dict[bytes, bytes]:
        return {name: mode for mode, name in _INDEX_ENTRY.findall(ask_git(self.top, "ls-files", "-z", "-s"))}

    @cached_property
    def _names(self) -> list[bytes]:
        return sorted(self._modes)

    @cached_property
    def _settings(self) -> dict[bytes, bytes]:
        wanted = r"^core\.(excludesfile|ignorecase)$"
        entries = ask_git(self.top, "config", "-z", "--get-regexp", wanted).split(b"\0")
        parts = (entry.partition(b"\n") for entry in entries)
        # A name with no value means true.
        return {name: os.path.expanduser(value) if has else b"true" for name, has, value in parts}  # noqa: PTH111


def remembered_repository(top: Path) -> Repository:
    """The same one until its files or the user's settings change, so that many questions run git once."""
    users = (Path(os.path.expanduser("~/.gitconfig")), _users_folder() / "config")  # noqa: PTH111
    return _repository(top, tuple(map(_stamp, (*Repository(top).state_files, *users))))


@lru_cache(maxsize=8)
def _repository(top: Path, stamps: object) -> Repository:
    return Repository(top)


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _users_folder() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"), "git")  # noqa: PTH111


def _pointed_at(file: Path, prefix: bytes = b"") -> Path | None:
    try:
        return file.parent / os.fsdecode(read_bytes(file).removeprefix(prefix).rstrip(b"\r\n"))
    except (Unreadable, UnicodeDecodeError):
        return None
