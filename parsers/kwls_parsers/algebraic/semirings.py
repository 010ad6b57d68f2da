"""Semirings, and the homomorphism that takes a coefficient to its value in one."""

import math
import operator
from collections.abc import Callable
from typing import Generic, TypeVar

from attrs import frozen

from kwls_parsers.algebraic.series import Series
from kwls_parsers.engine import Budget, steps_for_count

Value = TypeVar("Value")


@frozen
class Semiring(Generic[Value]):
    """A derivation is worth the product of `of_rule` over its rules, and a sentence the sum of those.

    `multiply` must commute. A sum of infinitely many derivations is worth `infinite`. Where that is None,
    ever more of them are added until the sum stays the same.
    """

    zero: Value
    one: Value
    add: Callable[[Value, Value], Value]
    multiply: Callable[[Value, Value], Value]
    of_rule: Callable[[int], Value]
    infinite: Value | None = None


BOOLEAN: Semiring[bool] = Semiring(False, True, operator.or_, operator.and_, lambda _: True)
COUNTING: Semiring[int | float] = Semiring(0, 1, operator.add, operator.mul, lambda _: 1, math.inf)


def lowest_cost(cost_of_rule: Callable[[int], float]) -> Semiring[float]:
    """The cost of the cheapest derivation, or infinity. No rule may cost less than nothing."""
    return Semiring(math.inf, 0, min, operator.add, cost_of_rule)


def evaluate(series: Series, semiring: Semiring[Value], budget: Budget) -> Value:
    order, cyclic = _parts_first(series)
    if cyclic and semiring.infinite is not None:
        return semiring.infinite
    add, multiply = semiring.add, semiring.multiply
    values = dict.fromkeys(order, semiring.zero)
    while True:
        changed = False
        for part in order:
            total = semiring.zero
            for product in part.products:
                value = semiring.one
                for factor in product:
                    if isinstance(factor, Series):
                        value = multiply(value, values[factor])
                    elif factor.rule is not None:
                        value = multiply(value, semiring.of_rule(factor.rule))
                total = add(total, value)
            budget.spend(len(part.products) + steps_for_count(total))
            changed = changed or total != values[part]
            values[part] = total
        if not (cyclic and changed):
            return values[series]


def _parts_first(series: Series) -> tuple[list[Series], bool]:
    """All that a series holds, each after its own parts as far as cycles allow, and whether there is one."""
    order = []
    cyclic = False
    finished: dict[Series, bool] = {}
    pending = [(series, False)]
    while pending:
        part, leaving = pending.pop()
        if leaving:
            finished[part] = True
            order.append(part)
        elif part in finished:
            cyclic = cyclic or not finished[part]
        else:
            finished[part] = False
            pending.append((part, True))
            pending += (
                (factor, False)
                for product in part.products
                for factor in product
                if isinstance(factor, Series)
            )
    return order, cyclic
