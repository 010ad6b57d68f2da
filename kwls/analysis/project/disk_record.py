"""Remembers how files and folders were when they were read, for when nobody tells of changes to them."""

from collections.abc import Container, Iterable
from pathlib import Path


def _stamp(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def _entries(folder: Path) -> set[Path]:
    try:
        return set(folder.iterdir())
    except OSError:
        return set()


class DiskRecord:
    """The first reading counts until it is forgotten, as results may still rest on it."""

    def __init__(self) -> None:
        self._stamps: dict[Path, tuple[int, ...] | None] = {}
        self._listings: dict[Path, set[Path]] = {}

    def note_reading(self, path: Path) -> None:
        """Call this first, so that a change during the reading is noticed."""
        if path not in self._stamps:
            self._stamps[path] = _stamp(path)

    def list_folder(self, folder: Path) -> set[Path]:
        entries = _entries(folder)
        self._listings.setdefault(folder, entries)
        return entries

    def folders(self) -> Iterable[Path]:
        return self._listings.keys()

    def forget(self, path: Path) -> None:
        self._stamps.pop(path, None)

    def changes(self, skipped: Container[Path]) -> list[Path]:
        """The files that differ from when they were read, or that a listed folder has gained or lost."""
        found = {
            path for path, stamp in self._stamps.items() if path not in skipped and _stamp(path) != stamp
        }
        for folder, before in self._listings.items():
            self._listings[folder] = _entries(folder)
            found |= before ^ self._listings[folder]
        return sorted(found)
