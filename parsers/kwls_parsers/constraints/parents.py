"""A short cut for constraints that speak only of a node's parent: they need no parse to be built in."""

from collections.abc import Mapping
from operator import not_

from kwls_parsers.constraints.copies import Copies, Production
from kwls_parsers.constraints.terms import All, Constraint, Domination, fold, inside_out, predicates
from kwls_parsers.engine import Budget


def is_about_parent(constraint: Constraint) -> bool:
    return all(
        isinstance(each, Domination) and len(each.above) == 1 and not each.below
        for each in predicates(constraint)
    )


def _holds_under(constraint: Constraint, parent: str | None) -> bool:
    return fold(
        inside_out(constraint),
        lambda predicate: predicate == Domination((parent or "",)),
        not_,
        lambda kind, values: all(values) if kind is All else any(values),
    )


def split_by_parent(copies: Copies, constraints: Mapping[int, Constraint], budget: Budget) -> Copies:
    """Copy each nonterminal once more for each set of rules that a parent bars."""
    barred_under = {
        parent: frozenset(rule for rule, each in constraints.items() if not _holds_under(each, parent))
        for parent in (None, *copies.names)
    }
    rules_of = [frozenset(rule for rule, _ in own) for own in copies.productions]
    numbers = {(0, barred_under[None] & rules_of[0]): 0}
    pending = list(numbers)
    productions: list[list[Production]] = []
    for copy, barred in pending:
        budget.spend(len(copies.productions[copy]))
        productions.append([])
        for rule, children in copies.productions[copy]:
            if rule not in barred:
                keys = [(child, barred_under[copies.names[copy]] & rules_of[child]) for child in children]
                for key in keys:
                    if key not in numbers:
                        numbers[key] = len(pending)
                        pending.append(key)
                productions[-1].append((rule, tuple(numbers[key] for key in keys)))
    return _without_dead_ends([copies.names[copy] for copy, _ in pending], productions, budget)


def _without_dead_ends(names: list[str], productions: list[list[Production]], budget: Budget) -> Copies:
    alive: set[int] = set()
    size = -1
    while size < len(alive):
        size = len(alive)
        budget.spend(len(productions))
        for copy, own in reversed(list(enumerate(productions))):
            if any(alive.issuperset(children) for _, children in own):
                alive.add(copy)
    numbers, reached = {0: 0}, [0]
    kept: list[list[Production]] = []
    for copy in reached:
        own = [(rule, children) for rule, children in productions[copy] if alive.issuperset(children)]
        for child in (child for _, children in own for child in children if child not in numbers):
            numbers[child] = len(reached)
            reached.append(child)
        kept.append([(rule, tuple(numbers[child] for child in children)) for rule, children in own])
    return Copies([names[copy] for copy in reached], kept)
