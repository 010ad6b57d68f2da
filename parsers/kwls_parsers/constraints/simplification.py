"""The six rules that simplify constraints (section 5.1.2 of the paper)."""

from kwls_parsers.constraints.terms import (
    All,
    Constraint,
    Context,
    Domination,
    Not,
    Some,
    fold,
    inside_out,
    sides,
)

__all__ = ["simplify"]

ALWAYS = All(())
NEVER = Some(())


def simplify(constraint: Constraint) -> Constraint:
    """An equivalent constraint. `All(())` means that it can be dropped, and `Some(())` that its rule can."""
    return fold(inside_out(constraint), lambda each: each if any(sides(each)) else ALWAYS, _negate, _combine)


def _negate(term: Constraint) -> Constraint:
    if isinstance(term, Not):
        return term.constraint
    return NEVER if term == ALWAYS else ALWAYS if term == NEVER else Not(term)


def _combine(kind: type[All | Some], terms: list[Constraint]) -> Constraint:
    decisive = NEVER if kind is All else ALWAYS

    def covers(one: Constraint, other: Constraint) -> bool:
        return _implies(one, other) if kind is All else _implies(other, one)

    kept: list[Constraint] = []
    for term in terms:
        for part in term.constraints if isinstance(term, kind) else (term,):
            if part == decisive or any(covers(other, _negate(part)) for other in kept):
                return decisive
            if not any(covers(other, part) for other in kept):
                kept = [*(other for other in kept if not covers(part, other)), part]
    return kept[0] if len(kept) == 1 else kind(tuple(kept))


def _implies(one: Constraint, other: Constraint) -> bool:
    """A predicate implies those that it extends. Compound terms are not compared."""
    if isinstance(one, Not) and isinstance(other, Not):
        return _extends(other.constraint, one.constraint)
    return _extends(one, other)


def _extends(one: Constraint, other: Constraint) -> bool:
    if not isinstance(one, Context | Domination) or not isinstance(other, type(one)):
        return False
    (before, after), (inner_before, inner_after) = sides(one), sides(other)
    return (
        before[len(before) - len(inner_before) :] == inner_before and after[: len(inner_after)] == inner_after
    )
