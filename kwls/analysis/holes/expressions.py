"""Hands the expression in a hole to its engine."""

from kwls.analysis.holes.budgets import read_within_budget
from kwls.analysis.holes.roles import read_by_roles
from kwls.analysis.holes.surroundings import HoleInput, Surroundings
from kwls.analysis.model.syntax import Derived, FilledHole, Step
from kwls.grammar.engines import Engines
from kwls.grammar.lexing.token_lists import Tokens


def read_expression(
    surroundings: Surroundings, place: HoleInput, engines: Engines, tokens: Tokens, steps: list[Step]
) -> FilledHole:
    """Read as far as the expression can go, and add to `steps`. Gives the last. Raises LimitExceeded."""
    if engines.parser is not None:
        return surroundings.read_in_one_pass(engines, *place)
    if engines.expression.roles:
        for step in read_by_roles(surroundings, place, engines, tokens):
            steps.append(step)
    else:
        kinds = tokens.kinds_with(place.hole.soft_words)
        stop, derivation, ambiguous = read_within_budget(surroundings, engines, kinds, place.start)
        steps.append(step := place.filled(stop, Derived(derivation, ambiguous)))
    return step
