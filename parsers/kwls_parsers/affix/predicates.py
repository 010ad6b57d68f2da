"""The predicates that most grammars need. None of them fails on ANY, which stands for an earlier failure."""

from typing import Any, Final

from kwls_parsers.affix.grammar import Predicate
from kwls_parsers.affix.values import ANY, Value, unify


def _look_up(host: object, environment: Any, name: Value) -> tuple[Value] | None:
    if name is ANY:
        return (ANY,)
    # Checking the shape of each entry first would double the cost of a search that succeeds.
    try:
        while True:
            environment, declared, value = environment.args
            if declared == name:
                return (value,)
    except (AttributeError, ValueError):
        return (ANY,) if environment is ANY else None


def _unequal(host: object, left: Value, right: Value) -> tuple[()] | None:
    return None if left == right and left is not ANY else ()


LOOK_UP: Final = Predicate(2, 1, _look_up)
"""`(environment, name; value)`. An environment is a form with the parts `(outer, name, value)`, or empty."""

UNEQUAL: Final = Predicate(2, 0, _unequal)


def one_of(*choices: Value) -> Predicate:
    """A predicate of one inherited affix, which must match one of `choices`. They may hold ANY."""
    exact = frozenset(choices)

    def is_member(host: object, value: Value) -> tuple[()] | None:
        return () if value in exact or any(unify(value, choice) is not None for choice in choices) else None

    return Predicate(1, 0, is_member)
