"""Operator tables: which of two operators takes the operand between them."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from attrs import frozen

from kwls_parsers.constraints.copies import Copies, Production
from kwls_parsers.constraints.terms import All, Constraint, Context, Not, Some
from kwls_parsers.engine import Budget, UnsuitableGrammar
from kwls_parsers.grammar import Grammar


@frozen
class Operator:
    """The priority of a rule `E -> E op E`, `E -> op E` or `E -> E op`, where `op` is any symbols.

    Of two operators round an operand, the earlier takes it if its `low` is at least the `high` of the
    later, and the later takes it if its `low` is above the `high` of the earlier. Otherwise both readings
    stand. If all four numbers are equal, the `grouping` of the later one decides.
    """

    rule: int
    low: int
    high: int
    grouping: Literal["left", "right", "none"] = "left"


def _takers(earlier: Operator, later: Operator) -> tuple[bool, bool]:
    """Whether the earlier operator may take the operand between the two, and whether the later may."""
    if earlier.low == earlier.high == later.low == later.high:
        return later.grouping == "left", later.grouping == "right"
    return later.low <= earlier.high, earlier.low < later.high


class _Bans(NamedTuple):
    """The rules that may not be at the edges of an expression."""

    left_edge: frozenset[int] = frozenset()
    right_edge: frozenset[int] = frozenset()


class OperatorTable:
    def __init__(self, grammar: Grammar, operators: Iterable[Operator]) -> None:
        self._grammar = grammar
        with_left: dict[int, Operator] = {}
        with_right: dict[int, Operator] = {}
        for operator in operators:
            self._check(operator)
            rule = grammar.rules[operator.rule]
            if operator.rule in with_left or operator.rule in with_right:
                raise UnsuitableGrammar(f"`{rule}` has two priorities")
            if rule.body[0] == rule.head:
                with_left[operator.rule] = operator
            if rule.body[-1] == rule.head:
                with_right[operator.rule] = operator

        def rivals(index: int, among: dict[int, Operator]) -> list[Operator]:
            head = grammar.rules[index].head
            return [rival for rival in among.values() if grammar.rules[rival.rule].head == head]

        # By rule: the operators that may not end its left operand, or begin its right operand.
        self._not_before = {
            index: frozenset(each.rule for each in rivals(index, with_right) if not _takers(each, later)[0])
            for index, later in with_left.items()
        }
        self._not_after = {
            index: frozenset(each.rule for each in rivals(index, with_left) if not _takers(earlier, each)[1])
            for index, earlier in with_right.items()
        }

    def _check(self, operator: Operator) -> None:
        if not 0 <= operator.rule < len(self._grammar.rules):
            raise UnsuitableGrammar(f"there is no rule {operator.rule} to give a priority to")
        rule = self._grammar.rules[operator.rule]
        if len(rule.body) < 2 or rule.head not in (rule.body[0], rule.body[-1]):
            raise UnsuitableGrammar(f"`{rule}` is not an infix, prefix or postfix rule")
        if operator.low > operator.high:
            raise UnsuitableGrammar(f"the priority of `{rule}` has its low end above its high end")
        if operator.grouping not in ("left", "right", "none"):
            raise UnsuitableGrammar(f"the grouping of `{rule}` must be left, right or none")

    def stratify(self, budget: Budget | None = None) -> Copies:
        """Copy each nonterminal for every pair of neighbouring operators that it can have."""
        grammar = self._grammar
        free = _Bans()
        strata = [(grammar.start, free)]
        numbers = {strata[0]: 0}
        inner = {
            index: [(symbol, free) for symbol in grammar.rules[index].body if symbol not in grammar.terminals]
            for indexes in grammar.useful_rules.values()
            for index in indexes
        }
        productions: list[list[Production]] = []
        for name, bans in strata:
            productions.append([])
            for index in grammar.useful_rules.get(name, ()):
                if index in bans.left_edge or index in bans.right_edge:
                    continue
                children = inner[index].copy()
                if index in self._not_before:
                    children[0] = (name, _Bans(bans.left_edge, self._not_before[index]))
                if index in self._not_after:
                    children[-1] = (name, _Bans(self._not_after[index], bans.right_edge))
                for child in children:
                    if child not in numbers:
                        numbers[child] = len(strata)
                        strata.append(child)
                productions[-1].append((index, tuple(map(numbers.__getitem__, children))))
            if budget is not None:
                budget.spend(len(productions[-1]))
        return Copies([name for name, _ in strata], productions)

    def constraints(self) -> dict[int, Constraint]:
        rules = self._grammar.rules
        banned: dict[int, list[Constraint]] = {}
        for earlier, indexes in sorted(self._not_after.items()):
            for index in indexes:
                banned.setdefault(index, []).append(Not(self._pending(earlier)))
        for later, indexes in sorted(self._not_before.items()):
            for index in indexes:
                banned.setdefault(index, []).append(Not(Context(right=rules[later].body[1:])))
        return {index: All(tuple(banned[index])) for index in sorted(banned)}

    def _pending(self, index: int) -> Constraint:
        """Holds just after an operator. A prefix `-` is one that is not the end of an infix `E -`."""
        rules = self._grammar.rules
        left = rules[index].body[:-1]
        others = (rules[other].body[:-1] for other in sorted(self._not_after))
        longer = tuple(Context(each) for each in others if each != left and each[-len(left) :] == left)
        return All((Context(left), Not(Some(longer)))) if longer else Context(left)


def operator_constraints(grammar: Grammar, operators: Iterable[Operator]) -> dict[int, Constraint]:
    """The constraints that an operator table is short for, as in Example 3.1 of the paper.

    They know an operator by the symbols beside a node, so another rule that puts the same symbols there
    counts as that operator. `with_operators` knows an operator by its rule, and has no such limit.
    """
    return OperatorTable(grammar, operators).constraints()
