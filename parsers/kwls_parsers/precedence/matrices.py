"""The matrices A to G of Nagao's section 3, for any context-free grammar."""

from collections.abc import Set
from functools import cached_property
from itertools import pairwise

from kwls_parsers.grammar import Grammar, Rule
from kwls_parsers.precedence.bits import Matrix, closure, columns, product, transpose
from kwls_parsers.precedence.characteristic import marks, shapes


class Matrices:
    """Rows and columns stand for `symbols`. Only rules that take part in a sentence count.

    Each matrix is worked out when it is first asked for.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.symbols = [*sorted(grammar.terminals), *grammar.useful_rules]
        self.index = {symbol: index for index, symbol in enumerate(self.symbols)}
        self._rules = [grammar.rules[index] for rules in grammar.useful_rules.values() for index in rules]

    def holds(self, matrix: Matrix, row: str, column: str) -> bool:
        index = self.index
        return row in index and column in index and bool(matrix[index[row]] >> index[column] & 1)

    def row(self, matrix: Matrix, symbol: str) -> int:
        return matrix[self.index[symbol]] if symbol in self.index else 0

    def terminals(self, row: int) -> frozenset[str]:
        mask = (1 << len(self.grammar.terminals)) - 1
        return frozenset(self.symbols[column] for column in columns(row & mask))

    @cached_property
    def components(self) -> Matrix:
        """The closure of A: the column can be a part of the row."""
        return closure(self._edge(self.index.keys()))

    @cached_property
    def leftmost(self) -> Matrix:
        """The closure of B: the row can begin with the column."""
        return closure(self._edge(self.grammar.nullable))

    @cached_property
    def rightmost(self) -> Matrix:
        """The closure of C: the row can end with the column."""
        return closure(self._edge(self.grammar.nullable, from_right=True))

    @cached_property
    def adjacent(self) -> Matrix:
        """D: in some rule the column comes after the row, with nothing between them that can't be empty."""
        index, nullable = self.index, self.grammar.nullable
        matrix = [0] * len(index)
        for rule in self._rules:
            after = 0
            for symbol in reversed(rule.body):
                matrix[index[symbol]] |= after
                after = 1 << index[symbol] | (after if symbol in nullable else 0)
        return matrix

    @cached_property
    def neighbours(self) -> Matrix:
        """E: the column can come right after the row."""
        ends = transpose(self._edge(self.grammar.nullable, from_right=True))
        return closure(ends, times=product(self.adjacent, self.leftmost))

    def leading(self, characteristic: Set[str]) -> Matrix:
        """The closure of F: no characteristic symbol need come before the column within the row."""
        return closure(self._edge(self._plain(characteristic)))

    def trailing(self, characteristic: Set[str]) -> Matrix:
        """The closure of G: no characteristic symbol need come after the column within the row."""
        return closure(self._edge(self._plain(characteristic), from_right=True))

    def priorities(self, characteristic: Set[str]) -> tuple[Matrix, Matrix]:
        """For a row and the next characteristic symbol: where the column has priority, and where the row.

        Symbols of one rule have no priority over each other, so only operands contribute.
        """
        operand_after, operand_before = [0] * len(self.symbols), [0] * len(self.symbols)
        for shape in shapes(self.grammar).values():
            for left, right in pairwise(shape):
                if isinstance(right, str):
                    for terminal in marks((left,)):
                        operand_after[self.index[terminal]] |= 1 << self.index[right]
                if isinstance(left, str):
                    for terminal in marks((right,)):
                        operand_before[self.index[terminal]] |= 1 << self.index[left]
        return (
            product(operand_after, self.leading(characteristic)),
            transpose(product(operand_before, self.trailing(characteristic))),
        )

    def _plain(self, characteristic: Set[str]) -> frozenset[str]:
        """The symbols that derive some string without a characteristic symbol."""
        others = self.grammar.terminals - characteristic
        rules = (*self._rules, *(Rule(terminal, ()) for terminal in sorted(others)))
        return Grammar(rules, self.grammar.start, frozenset(characteristic)).nullable

    def _edge(self, transparent: Set[str], from_right: bool = False) -> Matrix:
        """From each head to the symbols that show at one end of its rules."""
        index = self.index
        matrix = [0] * len(index)
        for rule in self._rules:
            for symbol in reversed(rule.body) if from_right else rule.body:
                matrix[index[rule.head]] |= 1 << index[symbol]
                if symbol not in transparent:
                    break
        return matrix
