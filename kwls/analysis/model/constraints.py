"""What checking a chunk leaves to the solving stage: demands on affixes that are inferred.

Their values are affixes whose parts may be an `Unknown`, ANY, or an atom such as a token's text. Each ANY
is an unknown of its own. `start` and `end` are offsets in the chunk. A `message` is the author's, and may
hold `{needed}` and `{found}`.
"""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Place
from kwls.grammar.terms import Shapes
from kwls_parsers.affix import Value


class Unknown(NamedTuple):
    """An affix that is still to be inferred. In each unit that mentions it, it starts out free."""

    chunk: Chunk
    tag: Hashable

    def __str__(self) -> str:
        return "anything"


class Equation(NamedTuple):
    needed: Value
    found: Value
    start: int
    end: int
    message: str | None = None


class Restriction(NamedTuple):
    """The `values` must match one of the rows of `shapes`. The first of them is the one restricted."""

    shapes: Shapes
    values: tuple[Value, ...]
    start: int
    end: int
    message: str | None = None


class Definition(NamedTuple):
    """Once its unit is solved, these values are the signature called `key`.

    Several with one key in a unit make one signature, with their values in the order of the text.
    """

    key: Hashable
    values: tuple[Value, ...]
    start: int = 0


class Instance(NamedTuple):
    """The `values`, all new unknowns, become a copy of a signature, or stay free if there is none.

    Each that `is_polymorphic` gets a copy of its own, also within the unit of the definition. The others
    share one copy in each unit, and in the unit of the definition they are the very values that it has.
    `declared` is the place to point at for what the signature fixes.
    """

    key: Hashable
    values: tuple[Value, ...]
    is_polymorphic: bool
    start: int
    end: int
    declared: Place


Constraint: TypeAlias = Equation | Restriction | Definition | Instance
