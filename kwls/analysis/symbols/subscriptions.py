"""Which documents a change to an imported declaration can concern."""

from collections import Counter
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document

Watchers: TypeAlias = dict[str, dict["Document", None]]


class Interests:
    """The keywords and exported names that a document reads or declares, listed with what it imports."""

    def __init__(self, document: "Document") -> None:
        self._document = document
        self._counts: Counter[str] = Counter()
        self._watchers: Watchers | None = None

    def add(self, word: str) -> None:
        self._counts[word] += 1
        if self._watchers is not None:
            self._watchers.setdefault(word, {})[self._document] = None

    def remove(self, word: str) -> None:
        self._counts[word] -= 1
        if not self._counts[word]:
            del self._counts[word]
            self._withdraw(word)

    def move_to(self, watchers: Watchers | None) -> None:
        for word in self._counts:
            self._withdraw(word)
            if watchers is not None:
                watchers.setdefault(word, {})[self._document] = None
        self._watchers = watchers

    def _withdraw(self, word: str) -> None:
        if self._watchers is not None:
            del self._watchers[word][self._document]
            if not self._watchers[word]:
                del self._watchers[word]
