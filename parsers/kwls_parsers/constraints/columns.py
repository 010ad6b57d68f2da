"""Earley's algorithm with the state of the constraint checker in each item (section 4.1 of the paper)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from kwls_parsers.constraints.forest import Way
from kwls_parsers.constraints.summaries import Checker, Goal, Progress, Summary
from kwls_parsers.engine import Budget


class Item(NamedTuple):
    origin: "Column"
    stop: "Column"
    progress: Progress


class Phrase(NamedTuple):
    origin: "Column"
    stop: "Column"
    goal: Goal
    summary: Summary


Part: TypeAlias = Item | Phrase


class Column:
    """All that ends at one position.

    An endless column reads any terminals and stays where it is. It thus finds every way to go on.
    """

    def __init__(self, checker: Checker, first: "Column | None" = None, *, endless: bool = False) -> None:
        self._checker = checker
        self._first = first or self
        self._endless = endless
        self._agenda: list[Part] = []
        self._waiting: dict[Goal, list[Item]] = {}
        self._begun_here: dict[Goal, list[Phrase]] = defaultdict(list)
        self.ways: dict[Part, list[Way]] = {}
        self.scanning: dict[str, list[Item]] = defaultdict(list)
        self.sentences: list[Phrase] = []
        if first is None:
            self._predict(checker.start)

    def after(self, terminals: Iterable[str], *, endless: bool = False) -> "Column":
        """The next column, still to be filled, when one of `terminals` is read."""
        column = Column(self._checker, self._first, endless=endless)
        for terminal in terminals:
            for item in self.scanning.get(terminal, ()):
                column._scan(item, terminal)
        return column

    def fill(self, budget: Budget | None) -> "Column":
        for steps in self.work():
            if budget is not None:
                budget.spend(steps)
        return self

    def work(self) -> Iterator[int]:
        """Fill the column, breadth first, and yield the cost of each piece of work."""
        for part in self._agenda:
            yield 1 + (self._continue(part) if isinstance(part, Item) else self._complete(part))

    def _continue(self, item: Item) -> int:
        progress = item.progress
        if progress.dot == len(progress.body):
            summary = self._checker.finish(progress)
            if summary is not None:
                self._add(Phrase(item.origin, self, progress.goal, summary), (progress.rule, (item,)))
            return 0
        symbol = progress.body[progress.dot]
        if isinstance(symbol, str):
            self.scanning[symbol].append(item)
            if self._endless:
                self._scan(item, symbol)
            return 0
        goal = self._checker.subgoal(progress, symbol)
        if goal not in self._waiting:
            self._predict(goal)
        self._waiting[goal].append(item)
        for phrase in self._begun_here[goal]:
            self._advance(item, phrase.summary, (item, phrase))
        return len(self._begun_here[goal])

    def _predict(self, goal: Goal) -> None:
        self._waiting[goal] = []
        for progress in self._checker.begin(goal):
            self._add(Item(self, self, progress), (None, ()))

    def _scan(self, item: Item, terminal: str) -> None:
        self._advance(item, self._checker.leaf(item.progress, terminal), (item,))

    def _complete(self, phrase: Phrase) -> int:
        checker = self._checker
        if phrase.origin is self:
            self._begun_here[phrase.goal].append(phrase)
        if phrase.origin is self._first and phrase.goal == checker.start and checker.accepts(phrase.summary):
            self.sentences.append(phrase)
        waiting = phrase.origin._waiting[phrase.goal]
        for item in waiting:
            self._advance(item, phrase.summary, (item, phrase))
        return len(waiting)

    def _advance(self, item: Item, child: Summary, parts: tuple[Part, ...]) -> None:
        progress = self._checker.advance(item.progress, child)
        if progress is not None:
            self._add(Item(item.origin, self, progress), (None, parts))

    def _add(self, part: Part, way: Way) -> None:
        ways = self.ways.setdefault(part, [])
        if not ways:
            self._agenda.append(part)
        ways.append(way)
