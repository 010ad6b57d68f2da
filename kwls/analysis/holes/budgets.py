"""Calls on the general engines, whose work has to be rationed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from kwls.analysis.messages.ambiguity import latent_ambiguity
from kwls.grammar.engines import Engines
from kwls_parsers import LimitExceeded, Reading, Token

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker

_TRIED_FIRST = 1_000


def parse(walker: "LineWalker", engines: Engines, tokens: Sequence[Token], start: int = 0) -> Reading:
    """Only a few expressions in a file get the whole budget, or a small file could take hours.

    The beginning goes first, so that a very long one that is too ambiguous is refused quickly.
    """
    beginning = tokens[start : start + _TRIED_FIRST]
    try:
        length, derivation, ambiguous = engines.read(beginning, cheaply=True)
    except LimitExceeded:
        if not walker.resolves_names or not walker.names.claim_costly_expression():
            raise
        length, derivation, ambiguous = engines.read(beginning)
    if length == _TRIED_FIRST:
        return engines.read(tokens, start)
    return Reading(start + length, derivation, ambiguous)


def note_latent_ambiguity(walker: "LineWalker", engines: Engines, kinds: list[str], start: int) -> None:
    if walker.resolves_names and walker.problems_before_error is None and engines.may_be_ambiguous:
        problem = latent_ambiguity(engines, walker.tokens, engines.expression.with_any_role(kinds), start)
        walker.names.problems += [problem] if problem else []
