"""Keeps the units that use each other in groups, and the groups in an order with callees first.

A new edge that goes against the order moves only the callers that lie between its ends, as in the algorithm
of Marchetti-Spaccamela, Nanni and Rohnert. Kosaraju's algorithm finds the groups among those.
"""

from collections.abc import Iterable
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Generic, TypeAlias, TypeVar

from kwls.analysis.solving.nodes import parts_first

Member = TypeVar("Member")
Rank: TypeAlias = int | Fraction
_SPACING = 1 << 32


class Group(Generic[Member]):
    """Its `rank` is above that of every other group that it calls."""

    __slots__ = ("members", "rank")

    def __init__(self, members: list[Member]) -> None:
        self.members = members
        self.rank: Rank = 0


class CallGraph(Generic[Member]):
    """After `set_callees` or `remove`, `regroup` must come before `first_due`. `visited` counts its work."""

    def __init__(self) -> None:
        self.callees: dict[Member, dict[Member, None]] = {}
        self.group_of: dict[Member, Group[Member]] = {}
        self.due: set[Group[Member]] = set()
        self.visited = 0
        self._callers: dict[Member, dict[Member, None]] = {}
        self._misplaced: dict[Member, None] = {}
        self._queue: list[tuple[Rank, int, Group[Member]]] = []
        self._serials = count()

    @property
    def is_settled(self) -> bool:
        return not (self.due or self._misplaced)

    def add(self, member: Member) -> None:
        if member not in self.callees:
            self.callees[member], self._callers[member] = {}, {}
            self._misplaced[member] = None

    def remove(self, member: Member) -> None:
        if member not in self.callees:
            return
        for callee in self.callees.pop(member):
            del self._callers[callee][member]
        for caller in self._callers.pop(member):
            del self.callees[caller][member]
        if group := self.group_of.pop(member, None):
            self._dissolve(group)
        self._misplaced.pop(member, None)

    def set_callees(self, member: Member, callees: Iterable[Member]) -> None:
        old, group = self.callees[member], self.group_of.get(member)
        new = self.callees[member] = dict.fromkeys(callee for callee in callees if callee != member)
        for callee in old:
            if callee not in new:
                del self._callers[callee][member]
                if group and self.group_of.get(callee) is group:
                    self._dissolve(group)
        for callee in new:
            self._callers[callee][member] = None
            other = self.group_of.get(callee)
            if group and other and other is not group and other.rank >= group.rank:
                self._misplaced[member] = None

    def _dissolve(self, group: Group[Member]) -> None:
        self._misplaced.update(dict.fromkeys(group.members))
        self.due.discard(group)
        group.members = []

    def make_due(self, member: Member) -> None:
        """A member that has no group yet is due as soon as it gets one."""
        if (group := self.group_of.get(member)) and group not in self.due:
            self._enqueue(group)

    def first_due(self) -> Group[Member]:
        while True:
            rank, _, group = self._queue[0]
            if group in self.due and group.rank == rank:
                return group
            heappop(self._queue)

    def finish(self, group: Group[Member]) -> None:
        self.due.remove(group)
        if not self.due:
            self._queue.clear()

    def _enqueue(self, group: Group[Member]) -> None:
        self.due.add(group)
        heappush(self._queue, (group.rank, next(self._serials), group))

    def regroup(self) -> None:
        if not self._misplaced:
            return
        region, self._misplaced = self._misplaced, {}
        ends = (self.group_of.get(each) for member in region for each in (member, *self.callees[member]))
        highest = max((group.rank for group in ends if group), default=None)
        ceiling = self._widen(region, -inf if highest is None else highest)
        self.visited += len(region)
        components = self._components(region)
        floor = highest if highest is not None else 0 if ceiling is None else min(0, ceiling - _SPACING)
        step: Rank = _SPACING
        if ceiling is not None:
            room, places = ceiling - floor, len(components) + 1
            step = min(step, room // places or Fraction(room, places))
        was_due = {group for member in region if (group := self.group_of.get(member)) in self.due and group}
        self.due -= was_due
        for members in components:
            group = self.group_of.get(members[0])
            is_new = not group or len(group.members) != len(members)
            if is_new or not group:
                group = Group(members)
                self.group_of.update(dict.fromkeys(members, group))
            below = (self.group_of[callee] for member in members for callee in self.callees[member])
            # As low as it can be, so that a new call of it seldom goes against the order.
            group.rank = max((each.rank for each in below if each is not group), default=min(0, floor)) + step
            if is_new or group in was_due:
                self._enqueue(group)

    def _widen(self, region: dict[Member, None], highest: Rank | float) -> Rank | None:
        """Adds the callers that are no higher than `highest`, and gives the lowest rank of the others."""
        ranks, pending = [], list(region)
        while pending:
            for caller in self._callers[pending.pop()]:
                if caller in region:
                    continue
                if (rank := self.group_of[caller].rank) > highest:
                    ranks.append(rank)
                else:
                    region[caller] = None
                    pending.append(caller)
        return min(ranks, default=None)

    def _components(self, region: dict[Member, None]) -> list[list[Member]]:
        """Callees come first."""

        def callees(member: Member) -> Iterable[Member]:
            return filter(region.__contains__, self.callees[member])

        def callers(member: Member) -> Iterable[Member]:
            return filter(region.__contains__, self._callers[member])

        seen: set[Member] = set()
        order = [each for member in region for each in parts_first(member, callers, seen)]
        seen = set()
        return [found for member in reversed(order) if (found := list(parts_first(member, callees, seen)))]
