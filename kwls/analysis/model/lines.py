"""The lines of a document, in an order that survives insertions without renumbering."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from math import inf
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Final, TypeAlias

from kwls_parsers.keywords import Frame

if TYPE_CHECKING:
    from kwls.analysis.incremental.outline import Outline
    from kwls.analysis.model.problems import Problem
    from kwls.analysis.model.stack import Scope
    from kwls.analysis.symbols.name_table import Declaration, Entry
    from kwls.analysis.symbols.usage import Usable

Key: TypeAlias = float | Fraction
key_of: Final[Any] = attrgetter("key")

# Typing goes on below the last new line, so a new key leaves most of the room after it.
_SPARE_PLACES = 15


class Line:
    """A line and what is remembered of its analysis. Tokens and trees are not: they are cheap to remake.

    `key` orders it among the others and never changes. `entry` is the walker's stack before it, or None until
    the analysis gets here.
    """

    __slots__ = (
        "closes",
        "declares",
        "entry",
        "highlights",
        "is_due",
        "key",
        "opens",
        "outline",
        "problems",
        "reads",
        "text",
        "uses",
    )

    def __init__(self, key: Key, text: str) -> None:
        self.key = key
        self.text = text
        self.entry: Frame | None = None
        self.is_due = False
        self.highlights: Any = None
        """Kept here for the editor until the line is walked again."""
        self.outline: Outline = ()
        self.reads: tuple[Entry, ...] = ()
        self.declares: tuple[Declaration, ...] = ()
        self.uses: tuple[Usable, ...] = ()
        self.opens: tuple[Scope, ...] = ()
        self.closes: tuple[Scope, ...] = ()
        self.problems: tuple[Problem, ...] = ()


class LineStore:
    """`all` ends with `end`, which stands for the end of the file and has no text."""

    def __init__(self, texts: list[str]) -> None:
        self.end = Line(inf, "")
        self.all = [*map(Line, map(float, range(len(texts))), texts), self.end]

    def __len__(self) -> int:
        return len(self.all) - 1

    def __getitem__(self, number: int) -> Line:
        return self.all[number]

    def __iter__(self) -> Iterator[Line]:
        return iter(self.all[:-1])

    def number(self, line: Line) -> int:
        """For a line that was deleted, the number of the one that followed it."""
        return bisect_left(self.all, line.key, key=key_of)

    def insert(self, number: int, texts: list[str]) -> list[Line]:
        """There must be a line before them, or after them."""
        count = len(texts)
        high = self.all[number].key
        low = self.all[number - 1].key if number else high - count - 1
        step = 1 if high == inf else (high - low) / (count + _SPARE_PLACES)
        keys = [low + step * place for place in range(1, count + 1)]
        if not all(left < right for left, right in zip([low, *keys], [*keys, high], strict=True)):
            # Floats have run out of digits here. They compare exactly with fractions.
            step = 1 if high == inf else (Fraction(high) - Fraction(low)) / (count + _SPARE_PLACES)
            keys = [Fraction(low) + step * place for place in range(1, count + 1)]
        added = list(map(Line, keys, texts))
        self.all[number:number] = added
        return added

    def delete(self, start: int, stop: int) -> list[Line]:
        removed = self.all[start:stop]
        del self.all[start:stop]
        return removed
