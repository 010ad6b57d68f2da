"""One identity for each file, however its path is spelt."""

import os
import stat
import unicodedata
from functools import lru_cache
from pathlib import Path


def identity(path: Path | str) -> Path:
    """Absolute, with links followed, and with each name as its folder has it. The file need not exist."""
    try:
        real = Path(os.path.realpath(path))
    except ValueError:
        return Path(path).absolute()
    spelt = real.anchor
    for name in real.parts[1:]:
        spelt = os.path.join(spelt, _name_on_disk(spelt, name))  # noqa: PTH118 (pathlib is far slower)
    return Path(spelt)


def own_identity(path: Path) -> Path:
    """Like `identity`, but a link at the very end stands for itself."""
    folder = identity(path.parent)
    return folder / _name_on_disk(str(folder), path.name)


def _name_on_disk(folder: str, name: str) -> str:
    """A file system may ignore case, and how accents are composed. Hard links can do the same anywhere."""
    status = _status(folder, name)
    if status is None:
        return name
    # Listing a folder is slow, and most names show at once that they have no other spelling.
    has_links = status.st_nlink > 1 and not stat.S_ISDIR(status.st_mode)
    if name.isascii() and not has_links and (name.swapcase() == name or not _status(folder, name.swapcase())):
        return name
    try:
        alike = _listing(folder, os.stat(folder).st_mtime_ns).get(_folded(name), ())  # noqa: PTH116
    except OSError:
        return name
    if alike == [name]:
        return name
    same = (each for each in alike if (other := _status(folder, each)) and os.path.samestat(status, other))
    # The greatest is the one in lower case.
    return max(same, default=name)


def _status(folder: str, name: str) -> os.stat_result | None:
    try:
        return os.lstat(os.path.join(folder, name))  # noqa: PTH118
    except (OSError, ValueError):
        return None


@lru_cache(maxsize=256)
def _listing(folder: str, last_change: int) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in os.listdir(folder):  # noqa: PTH208
        names.setdefault(_folded(name), []).append(name)
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()
