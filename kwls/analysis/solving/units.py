"""The stored constraints of a file, cut into units."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Hashable, Iterator
from itertools import count
from math import inf
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from kwls.analysis.model.constraints import Constraint
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.ordering import Key
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.source import SourceFile

Order: TypeAlias = tuple[Key, float]
"""A chunk's key, and a serial number: a new chunk may have the key of one that is yet to be removed."""
Findings: TypeAlias = dict[Chunk, tuple[Problem, ...]]
_order_of = attrgetter("order")


class _Entry(NamedTuple):
    order: Order
    chunk: Chunk
    constraints: tuple[Constraint, ...]
    starts: "Unit | None"


class Unit:
    """The chunks from `order` up to the next unit. The other fields are as the solver last left them.

    `uses` tells for each key whether some use of it is polymorphic. `defines` and `uses` are in text order.
    """

    __slots__ = ("defines", "file", "is_removed", "order", "store", "uses")

    def __init__(self, store: "FileStore", order: Order) -> None:
        self.store = store
        self.file = store.file
        self.order = order
        self.is_removed = False
        self.defines: dict[Hashable, None] = {}
        self.uses: dict[Hashable, bool] = {}

    def constraints(self) -> list[tuple[Chunk, Constraint]]:
        return [] if self.is_removed else list(self.store.constraints_of(self))


def precedence(unit: Unit) -> tuple[object, ...]:
    return unit.file.path, unit.order


class FileFindings:
    """When a chunk moves to another unit, the two units may be solved in either order."""

    def __init__(self) -> None:
        self.shown: Findings = {}
        self._finders: dict[Chunk, Unit] = {}
        self._chunks: dict[Unit, list[Chunk]] = {}

    def replace(self, unit: Unit, findings: Findings) -> bool:
        """Tells whether what is shown has changed."""
        old = self._chunks.pop(unit, ())
        gone = [chunk for chunk in old if chunk not in findings and self._finders.get(chunk) is unit]
        is_changed = bool(gone) or any(self.shown.get(chunk) != new for chunk, new in findings.items())
        for chunk in gone:
            del self.shown[chunk], self._finders[chunk]
        if findings:
            self.shown.update(findings)
            self._finders.update(dict.fromkeys(findings, unit))
            self._chunks[unit] = list(findings)
        return is_changed


class FileStore:
    def __init__(self, file: SourceFile) -> None:
        self.file = file
        self.units = [Unit(self, (-inf, 0))]
        self.problems = FileFindings()
        self.overruns = FileFindings()
        self._entries: list[_Entry] = []
        self._by_chunk: dict[Chunk, _Entry] = {}
        self._serials = count()

    def store(self, chunk: Chunk, constraints: tuple[Constraint, ...], starts_unit: bool) -> list[Unit]:
        """Gives the units that this changes, makes or removes."""
        old = self._by_chunk.get(chunk)
        started = old.starts if old else None
        if (old.constraints if old else ()) == constraints and starts_unit == bool(started):
            return []
        order = old.order if old else (chunk.key, next(self._serials))
        changed = [self._unit_at(order)]
        if started and not starts_unit:
            del self.units[bisect_left(self.units, order, key=_order_of)]
            started.is_removed, started = True, None
        elif starts_unit and not started:
            insort(self.units, started := Unit(self, order), key=_order_of)
        index = bisect_left(self._entries, order, key=_order_of)
        if old:
            del self._entries[index], self._by_chunk[chunk]
        if constraints or started:
            self._by_chunk[chunk] = _Entry(order, chunk, constraints, started)
            self._entries.insert(index, self._by_chunk[chunk])
        return [*changed, self._unit_at(order)]

    def unit_of(self, chunk: Chunk) -> Unit:
        entry = self._by_chunk.get(chunk)
        return self._unit_at(entry.order if entry else (chunk.key, inf))

    def _unit_at(self, order: Order) -> Unit:
        return self.units[bisect_right(self.units, order, key=_order_of) - 1]

    def constraints_of(self, unit: Unit) -> Iterator[tuple[Chunk, Constraint]]:
        for index in range(bisect_left(self._entries, unit.order, key=_order_of), len(self._entries)):
            entry = self._entries[index]
            if entry.starts and entry.starts is not unit:
                return
            yield from ((entry.chunk, constraint) for constraint in entry.constraints)
