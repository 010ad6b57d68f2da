"""Local constraints: Definition 2.2 of Joshi, Levy and Yueh, Local constraints in programming languages."""

from collections.abc import Callable, Iterable
from typing import TypeAlias, TypeVar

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


Value = TypeVar("Value")


def inside_out(constraint: Constraint) -> list[Constraint]:
    """All the terms of a constraint, each after its operands."""
    terms = []
    pending = [constraint]
    while pending:
        terms.append(term := pending.pop())
        if isinstance(term, Not):
            pending.append(term.constraint)
        elif isinstance(term, All | Some):
            pending += term.constraints
    return terms[::-1]


def fold(
    terms: Iterable[Constraint],
    leaf: Callable[[Predicate], Value],
    negate: Callable[[Value], Value],
    combine: Callable[[type[All | Some], list[Value]], Value],
) -> Value:
    """Work out a value for a constraint, given its terms from `inside_out`."""
    values: list[Value] = []
    for term in terms:
        if isinstance(term, Not):
            values[-1] = negate(values[-1])
        elif isinstance(term, All | Some):
            first = len(values) - len(term.constraints)
            values[first:] = [combine(type(term), values[first:])]
        else:
            values.append(leaf(term))
    return values[0]


def clauses(constraint: Constraint) -> list[Constraint]:
    """The smallest parts of a constraint that must each hold."""
    found: list[Constraint] = []
    pending = [(constraint, False)]
    while pending:
        term, negated = pending.pop()
        if isinstance(term, Not):
            pending.append((term.constraint, not negated))
        elif isinstance(term, All | Some) and isinstance(term, Some) == negated:
            pending += ((part, negated) for part in term.constraints)
        else:
            found.append(Not(term) if negated else term)
    return found


def predicates(constraint: Constraint) -> list[Predicate]:
    return [term for term in inside_out(constraint) if isinstance(term, Context | Domination)]


def sides(predicate: Predicate) -> tuple[Symbols, Symbols]:
    """What comes before the node, and what comes after it."""
    if isinstance(predicate, Context):
        return predicate.left, predicate.right
    return predicate.above, predicate.below
