"""Which files must hear of a change to an imported declaration."""

from collections import Counter
from typing import TypeAlias

from kwls.analysis.model.source import SourceFile

Subscribers: TypeAlias = dict[str, dict[SourceFile, None]]
"""By keyword or exported name. The table of some imported files has one, for all that import them."""


class Subscriptions:
    """The keywords and exported names that one file reads or declares, each with a count."""

    def __init__(self, file: SourceFile) -> None:
        self._file = file
        self._counts: Counter[str] = Counter()
        self._subscribers: Subscribers | None = None

    def add(self, word: str) -> None:
        self._counts[word] += 1
        if self._subscribers is not None:
            self._subscribers.setdefault(word, {})[self._file] = None

    def remove(self, word: str) -> None:
        self._counts[word] -= 1
        if not self._counts[word]:
            del self._counts[word]
            self._withdraw(word)

    def move_to(self, subscribers: Subscribers | None) -> None:
        for word in self._counts:
            self._withdraw(word)
            if subscribers is not None:
                subscribers.setdefault(word, {})[self._file] = None
        self._subscribers = subscribers

    def _withdraw(self, word: str) -> None:
        if self._subscribers is not None:
            del self._subscribers[word][self._file]
            if not self._subscribers[word]:
                del self._subscribers[word]
