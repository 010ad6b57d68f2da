"""The rows that are still open to a restricted unknown, and what is left when two restrictions meet.

These terms come from the grammar, which bounds their depth, so recursion over them is safe.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from attrs import field, frozen

from kwls.grammar.terms import Shapes
from kwls_parsers.affix import Form, Term, Variable
from kwls_parsers.affix.grammar import subterms

Head: TypeAlias = tuple[Hashable, int]
"""A form's name and number of parts, or an atom and ATOM."""
ATOM = -1
Row: TypeAlias = tuple[Term, ...]
"""Column 0 is for the unknown that is restricted, and the others are for its arguments."""


def first_form(row: Row) -> Form:
    assert isinstance(row[0], Form)
    return row[0]


def _head(row: Row) -> Head:
    return first_form(row).name, len(first_form(row).args)


def _holds(row: Row, column: int) -> bool:
    return row[column] != row[0] and row[column] in subterms(row[0])


def _first_alike(rows: Sequence[Row]) -> list[int]:
    """For each column, the first that equals it in every row."""
    seen: dict[Row, int] = {}
    return [seen.setdefault(column, place) for place, column in enumerate(zip(*rows, strict=True))]


@frozen(cache_hash=True)
class Choice:
    """Like `Shapes`, but compared by content. Each row's variables are numbered from left to right."""

    rows: tuple[Row, ...]
    phrase: str = ""
    is_loose: bool = False
    by_head: dict[Head, Row] = field(init=False, eq=False)
    forced: list[tuple[int, int]] = field(init=False, eq=False)
    """Pairs of columns that are equal whichever row is picked."""
    inner: list[int] = field(init=False, eq=False)
    """The columns that some row makes a part of the unknown."""

    @by_head.default
    def _by_head(self) -> dict[Head, Row]:
        return {_head(row): row for row in self.rows}

    @forced.default
    def _forced(self) -> list[tuple[int, int]]:
        return [(first, place) for place, first in enumerate(_first_alike(self.rows)) if first != place]

    @inner.default
    def _inner(self) -> list[int]:
        return sorted({column for row in self.rows for column in range(len(row)) if _holds(row, column)})

    def without_holders(self, columns: Sequence[int]) -> "Choice | None":
        """Less the rows that make one of these columns a part of the unknown."""
        rows = tuple(row for row in self.rows if not any(_holds(row, column) for column in columns))
        return Choice(rows, "", self.is_loose) if rows else None


class Meeting(NamedTuple):
    """Columns count through those of both restrictions. `kept` are the ones that `choice` has."""

    choice: Choice
    kept: Sequence[int]
    forced: list[tuple[int, int]]


@lru_cache(maxsize=1024)
def choice_of(shapes: Shapes) -> Choice:
    return Choice(tuple(map(_numbered, shapes.rows)), shapes.phrase, shapes.is_loose)


@lru_cache(maxsize=1024)
def meet(left: Choice, right: Choice) -> Meeting | None:
    pairs = ((row, right.by_head[head]) for head, row in left.by_head.items() if head in right.by_head)
    rows = [row for pair in pairs if (row := _joined(*pair))]
    if not rows:
        return None
    alike, width = _first_alike(rows), len(left.rows[0])
    forced = [(first, place) for place, first in enumerate(alike) if first != place]

    def projected(columns: Sequence[int]) -> tuple[Row, ...]:
        return tuple(_numbered(row[column] for column in columns) for row in rows)

    # Where one of them says it all, it stays, with its phrase.
    for choice, own in ((left, range(width)), (right, range(width, len(alike)))):
        if {alike[column] for column in own} == set(alike) and set(projected(own)) == set(choice.rows):
            return Meeting(choice, own, forced)
    kept = sorted(set(alike))
    return Meeting(Choice(projected(kept), "", left.is_loose), kept, forced)


def _numbered(terms: Iterable[Term], prefix: str = "") -> Row:
    names: dict[str, str] = {}

    def renamed(term: Term) -> Term:
        if isinstance(term, Variable):
            return Variable(names.setdefault(term.name, f"{prefix}{len(names)}"))
        return Form(term.name, tuple(map(renamed, term.args)))

    return tuple(map(renamed, terms))


def _joined(left: Row, right: Row) -> Row | None:
    """The two rows side by side, with their first terms unified."""
    right = _numbered(right, "'")
    bound: dict[Term, Term] = {}

    def filled(term: Term) -> Term:
        if isinstance(term, Form):
            return Form(term.name, tuple(map(filled, term.args)))
        return filled(bound[term]) if term in bound else term

    pending = [(left[0], right[0])]
    while pending:
        one, other = map(filled, pending.pop())
        if isinstance(one, Form) and isinstance(other, Form):
            if _head((one,)) != _head((other,)):
                return None
            pending += zip(one.args, other.args, strict=True)
        elif one != other:
            variable, term = (one, other) if isinstance(one, Variable) else (other, one)
            if variable in subterms(term):
                return None
            bound[variable] = term
    return _numbered(map(filled, left + right))
