"""Calls on the general engines, whose work has to be rationed."""

from collections.abc import Sequence

from kwls.analysis.holes.surroundings import Surroundings
from kwls.grammar.engines import Engines
from kwls_parsers import LimitExceeded, Reading, Token

_TRIED_FIRST = 1_000


def read_within_budget(
    surroundings: Surroundings, engines: Engines, tokens: Sequence[Token], start: int = 0
) -> Reading:
    """With the small budget, and then with a large one if the file has any left. Raises LimitExceeded.

    The beginning goes first, so that a very long expression that is too ambiguous is refused quickly.
    """
    beginning = tokens[start : start + _TRIED_FIRST]
    try:
        length, derivation, ambiguous = engines.read(beginning, cheaply=True)
    except LimitExceeded:
        if not surroundings.claim_large_budget():
            raise
        length, derivation, ambiguous = engines.read(beginning)
    if length == _TRIED_FIRST:
        return engines.read(tokens, start)
    return Reading(start + length, derivation, ambiguous)
