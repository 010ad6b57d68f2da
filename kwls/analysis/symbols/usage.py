"""Counts the uses of declarations, for the hints about those that have none."""

from bisect import bisect_left, insort
from collections.abc import Callable

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.records import Usable, declared_at


class Usage:
    """For one file: what its chunks use, and which of its own declarations no file uses.

    Its uses count only while it `is_active`, since the analysis of a file that is merely imported is not
    kept up. `on_change` is called when another file changes what is `unused` here.
    """

    def __init__(self) -> None:
        self.uses: dict[Chunk, tuple[Usable, ...]] = {}
        self.unused: list[Usable] = []
        self.is_active = True
        self.on_change: Callable[[], None] | None = None
        self._counts: dict[Usable, int] = {}

    def store(self, chunk: Chunk, uses: tuple[Usable, ...]) -> None:
        old, counts = self.uses.get(chunk, ()), self._counts
        if uses == old:
            return
        for usable in uses:
            counts[usable] = count = counts.get(usable, 0) + 1
            if count == 1 and self.is_active:
                self._count_user(usable, 1)
        for usable in old:
            counts[usable] -= 1
            if not counts[usable]:
                del counts[usable]
                if self.is_active:
                    self._count_user(usable, -1)
        if uses:
            self.uses[chunk] = uses
        else:
            del self.uses[chunk]

    def set_active(self, active: bool) -> None:
        if active != self.is_active:
            self.is_active = active
            for usable in self._counts:
                self._count_user(usable, 1 if active else -1)

    def watch(self, usable: Usable) -> None:
        """List one of the file's own declarations whenever it has no use."""
        usable.watcher = self
        if not usable.users:
            insort(self.unused, usable, key=declared_at)

    def unwatch(self, usable: Usable) -> None:
        if usable.watcher and not usable.users:
            self._unlist(usable)
        usable.watcher = None

    def use_changed(self, usable: Usable, by: object) -> None:
        self._unlist(usable) if usable.users else insort(self.unused, usable, key=declared_at)
        if by is not self and self.on_change:
            self.on_change()

    def _count_user(self, usable: Usable, change: int) -> None:
        was_unused = not usable.users
        usable.users += change
        if usable.watcher and (was_unused or not usable.users):
            usable.watcher.use_changed(usable, self)

    def _unlist(self, usable: Usable) -> None:
        start = bisect_left(self.unused, usable.chunk.key, key=declared_at)
        del self.unused[self.unused.index(usable, start)]
