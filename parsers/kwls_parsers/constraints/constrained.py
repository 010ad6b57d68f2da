"""Grammars with local constraints and operator tables."""

from collections.abc import Iterable, Mapping

from attrs import field, frozen

from kwls_parsers.constraints.copies import SEPARATOR, Copies
from kwls_parsers.constraints.operators import Operator, OperatorTable
from kwls_parsers.constraints.terms import Constraint
from kwls_parsers.engine import Budget, UnsuitableGrammar
from kwls_parsers.grammar import Grammar


@frozen
class ConstrainedGrammar:
    """A tree is valid if it obeys the operators, and each node meets the constraint of its rule."""

    grammar: Grammar
    constraints: Mapping[int, Constraint] = field(factory=dict, hash=False)
    operators: tuple[Operator, ...] = ()
    _table: OperatorTable = field(init=False, eq=False, repr=False)

    @_table.default
    def _make_table(self) -> OperatorTable:
        return OperatorTable(self.grammar, self.operators)

    def __attrs_post_init__(self) -> None:
        for index in self.constraints:
            if not 0 <= index < len(self.grammar.rules):
                raise UnsuitableGrammar(f"there is no rule {index} to put a constraint on")
        for rule in self.grammar.rules:
            if SEPARATOR in rule.head:
                raise UnsuitableGrammar(f"the name {rule.head!r} holds a NUL, which is kept for copies")

    def strata(self, budget: Budget | None = None) -> Copies:
        """The grammar with its operator table built in, and its constraints still to be checked."""
        return self._table.stratify(budget).merge_equal(budget)


def with_operators(
    grammar: Grammar, operators: Iterable[Operator], constraints: Mapping[int, Constraint] | None = None
) -> ConstrainedGrammar:
    return ConstrainedGrammar(grammar, dict(constraints or {}), tuple(operators))
