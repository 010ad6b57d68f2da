"""Local constraints: Definition 2.2 of Joshi, Levy and Yueh, Local constraints in programming languages."""

from collections.abc import Iterator
from typing import TypeAlias

from attrs import frozen

Symbols: TypeAlias = tuple[str, ...]


@frozen
class Context:
    """`left _ right`: some slice across the tree has these symbols on either side of the node."""

    left: Symbols = ()
    right: Symbols = ()


@frozen
class Domination:
    """Some path from the root to a leaf has these symbols just above and below the node. Both read down."""

    above: Symbols = ()
    below: Symbols = ()


@frozen
class Not:
    constraint: "Constraint"


@frozen
class All:
    """Every one of the constraints holds. `All(())` always holds."""

    constraints: tuple["Constraint", ...]


@frozen
class Some:
    """One or more of the constraints hold. `Some(())` never holds."""

    constraints: tuple["Constraint", ...]


Predicate: TypeAlias = Context | Domination
Constraint: TypeAlias = Context | Domination | Not | All | Some


def operands(constraint: Constraint) -> tuple[Constraint, ...]:
    if isinstance(constraint, Not):
        return (constraint.constraint,)
    return constraint.constraints if isinstance(constraint, All | Some) else ()


def inside_out(constraint: Constraint) -> Iterator[Constraint]:
    """All the terms of a constraint, each after its operands."""
    terms = []
    pending = [constraint]
    while pending:
        terms.append(pending.pop())
        pending += operands(terms[-1])
    return reversed(terms)


def predicates(constraint: Constraint) -> list[Predicate]:
    return [term for term in inside_out(constraint) if isinstance(term, Context | Domination)]


def sides(predicate: Predicate) -> tuple[Symbols, Symbols]:
    """What comes before the node, and what comes after it."""
    if isinstance(predicate, Context):
        return predicate.left, predicate.right
    return predicate.above, predicate.below
