"""What all expression engines have in common."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeAlias

from attrs import define

from kwls_parsers.derivation import Derivation

Token: TypeAlias = str | frozenset[str]
"""A terminal, or the terminals that one word might be. Only the general engines take such a choice."""

_ORDINARY_BITS = 1 << 16


class UnsuitableGrammar(ValueError):
    """The grammar is outside the class that an engine can take. The message says why."""


class LimitExceeded(Exception):
    """A budget ran out."""


@define
class Budget:
    """Counts work in steps, not seconds, so that a verdict is the same on every machine."""

    steps: int

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise LimitExceeded


def steps_for_count(count: object) -> int:
    """Empty rules can square a number of trees again and again, until it fills the memory."""
    bits = count.bit_length() if isinstance(count, int) else 0
    return 8 * bits if bits > _ORDINARY_BITS else 0


class Reading(NamedTuple):
    """How far an expression goes.

    `stop` is the index of the first token with which no sentence could go on, or the number of tokens.
    `derivation` is a tree of all the tokens before it, or None if they are only the start of a sentence.
    `ambiguous` says that they have another tree too.
    """

    stop: int
    derivation: Derivation | None
    ambiguous: bool = False


class Engine(Protocol):
    def read(self, tokens: Sequence[str], start: int = 0, budget: Budget | None = None) -> Reading:
        """Read from `start` for as long as a sentence could go on. A token may be unknown to the grammar."""

    def expected(self, tokens: Sequence[str], budget: Budget | None = None) -> frozenset[str]:
        """The terminals with which some sentence goes on after all of `tokens`."""
