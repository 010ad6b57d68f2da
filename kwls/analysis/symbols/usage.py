"""Counts the uses of declarations, for the hints about those that have none."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeAlias

from kwls.analysis.model.lines import Key

if TYPE_CHECKING:
    from kwls.analysis.holes.patterns import DeclaredStatement
    from kwls.analysis.symbols.name_table import Declaration

Usable: TypeAlias = "Declaration | DeclaredStatement"


def _order(usable: Usable) -> Key:
    return usable.line.key


class Usage:
    """For one document: what its lines use, and which of its own declarations no document uses.

    Its uses count only while it `is_active`, since the analysis of a file that is merely imported is not
    kept up. `on_change` is called when another document changes what is `unused` here.
    """

    def __init__(self) -> None:
        self.unused: list[Usable] = []
        self.is_active = True
        self.on_change: Callable[[], None] | None = None
        self._counts: dict[Usable, int] = {}

    def replace(self, old: Iterable[Usable], new: Iterable[Usable]) -> None:
        counts = self._counts
        for usable in new:
            counts[usable] = count = counts.get(usable, 0) + 1
            if count == 1 and self.is_active:
                self._tell(usable, 1)
        for usable in old:
            counts[usable] -= 1
            if not counts[usable]:
                del counts[usable]
                if self.is_active:
                    self._tell(usable, -1)

    def set_active(self, active: bool) -> None:
        if active != self.is_active:
            self.is_active = active
            for usable in self._counts:
                self._tell(usable, 1 if active else -1)

    def _tell(self, usable: Usable, change: int) -> None:
        was_unused = not usable.users
        usable.users += change
        if usable.is_watched and (was_unused or not usable.users):
            home = usable.document.usage
            home._unlist(usable) if was_unused else insort(home.unused, usable, key=_order)
            if home is not self and home.on_change:
                home.on_change()

    def watch(self, usable: Usable) -> None:
        usable.is_watched = True
        if not usable.users:
            insort(self.unused, usable, key=_order)

    def unwatch(self, usable: Usable) -> None:
        if usable.is_watched and not usable.users:
            self._unlist(usable)
        usable.is_watched = False

    def _unlist(self, usable: Usable) -> None:
        del self.unused[self.unused.index(usable, bisect_left(self.unused, _order(usable), key=_order))]
