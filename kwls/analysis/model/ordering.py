"""A list whose items can be compared by place, and which needs no renumbering when some are inserted."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from math import inf
from operator import attrgetter, lt
from typing import Any, Final, Generic, Protocol, TypeAlias, TypeVar

Key: TypeAlias = float | Fraction
"""Orders an item among the others, and never changes."""
key_of: Final[Any] = attrgetter("key")

# Typing goes on below the last new line, so a new key leaves most of the room after it.
_SPARE_PLACES = 15


class Keyed(Protocol):
    key: Key


Item = TypeVar("Item", bound=Keyed)


class KeyedList(Generic[Item]):
    """`all` has the items and then `end`, which stands for the end of the file and has an infinite key."""

    def __init__(self, end: Item) -> None:
        self.end = end
        self.all = [end]

    def __len__(self) -> int:
        return len(self.all) - 1

    def __getitem__(self, index: int) -> Item:
        return self.all[index]

    def __iter__(self) -> Iterator[Item]:
        return iter(self.all[:-1])

    def index(self, item: Item) -> int:
        """For an item that was deleted, the index of the one that followed it."""
        return bisect_left(self.all, item.key, key=key_of)

    def new_keys(self, index: int, count: int) -> list[Key]:
        """For items that are to be inserted at `index`."""
        high = self.all[index].key
        low = self.all[index - 1].key if index else 0.0 if high == inf else high - count - 1
        step = 1 if high == inf else (high - low) / (count + _SPARE_PLACES)
        keys = [low + step * place for place in range(1, count + 1)]
        if not all(map(lt, [low, *keys], [*keys, high])):
            # Floats have run out of digits here. They compare exactly with fractions.
            step = 1 if high == inf else (Fraction(high) - Fraction(low)) / (count + _SPARE_PLACES)
            keys = [Fraction(low) + step * place for place in range(1, count + 1)]
        return keys
