"""Which files see each other's names without an import."""

import os
from collections.abc import Callable, Collection, Iterable
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from kwls.analysis.project.settings import SETTINGS_FILE
from kwls.grammar.language import Language
from kwls.text.folders import IGNORE_FILES, files_under, is_listed
from kwls.text.paths import identity

_MARKERS = (SETTINGS_FILE, ".git")


class Circle(NamedTuple):
    """The `shared` files of the project at `folder`, or else those that are `beside` a file in it."""

    folder: Path
    language: Language
    is_project: bool

    def takes(self, path: Path) -> bool:
        """As far as its name tells."""
        rule = self.language.rule_for(path)
        return rule is not None and rule.shared and (rule.beside is None) == self.is_project


def marked_project(folder: Path) -> Path | None:
    above = (folder, *folder.parents)
    return next((each for marker in _MARKERS for each in above if os.path.lexists(each / marker)), None)


def bounds_projects(path: Path) -> bool:
    """Whether a change at this path may take other files into a project, or out of it."""
    return path.name in (*_MARKERS, *IGNORE_FILES) or os.path.isdir(path)  # noqa: PTH112


class Projects:
    """They follow from the disk alone, not from the folder that was opened or checked, so all tools agree.

    `unsaved` files count as if they were on disk. `watch` is given each folder in which a file would count,
    and lists it. Without `reads_disk`, a project has only unsaved files.
    """

    def __init__(
        self, unsaved: Collection[Path] = (), watch: Callable[[Path], Iterable[Path]] | None = None
    ) -> None:
        self.reads_disk = True
        self._unsaved = unsaved
        self._watch = watch
        self._tops: dict[tuple[Path, Path], Path | None] = {}
        self._on_disk: dict[Circle, set[Path]] = {}

    def circle_at(self, folder: Path, language: Language) -> Circle:
        return Circle(self._top(folder, language) or folder, language, True)

    def _top(self, folder: Path, language: Language) -> Path | None:
        """None for a folder that stands alone, without its subfolders."""
        key = (folder, home := language.sources[0].parent)
        if key not in self._tops:
            self._tops[key] = marked_project(folder) or (home if folder.is_relative_to(home) else None)
        return self._tops[key]

    def files(self, circle: Circle) -> list[Path]:
        if circle not in self._on_disk:
            self._on_disk[circle] = self._search(circle) if self.reads_disk else set()
        found = self._on_disk[circle]
        return sorted(
            found.union(path for path in self._unsaved if path not in found and self._admits(circle, path))
        )

    def follow(self, circle: Circle, path: Path) -> bool:
        """The file may have come or gone. Tells whether that concerns the circle."""
        found = self._on_disk.get(circle, set())
        was_member, is_admitted = path in found, self._admits(circle, path)
        found.discard(path)
        if is_admitted and self.reads_disk and _is_plain_file(path):
            found.add(path)
        return was_member or is_admitted

    def forget(self, circle: Circle) -> None:
        self._on_disk.pop(circle, None)

    def forget_all(self) -> None:
        self._tops.clear()
        self._on_disk.clear()

    def _is_within(self, circle: Circle, path: Path) -> bool:
        return circle.takes(path) and self.circle_at(path.parent, circle.language) == circle

    def _admits(self, circle: Circle, path: Path) -> bool:
        return self._is_within(circle, path) and (not self.reads_disk or is_listed(path, circle.folder))

    def _search(self, circle: Circle) -> set[Path]:
        top = circle.folder
        stands_alone = self._top(top, circle.language) is None
        listed = {*takewhile(lambda path: not stands_alone or path.parent == top, files_under(top))}
        if self._watch and stands_alone:
            self._watch(top)
        elif self._watch:
            folders, with_files = [top], {path.parent for path in listed}
            for folder in folders:
                others = (path for path in self._watch(folder) if path not in listed)
                folders += (path for path in others if path in with_files or _is_entered(path, top))
        return {path for path in listed if self._is_within(circle, path) and _is_plain_file(path)}


def _is_entered(path: Path, top: Path) -> bool:
    return os.path.isdir(path) and not os.path.islink(path) and is_listed(path, top)  # noqa: PTH112, PTH114


def _is_plain_file(path: Path) -> bool:
    """What a link leads to counts in the project where it is."""
    return os.path.isfile(path) and identity(path) == path  # noqa: PTH113
