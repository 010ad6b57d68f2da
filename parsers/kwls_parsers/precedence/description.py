"""An operator grammar's levels and priorities, as text."""

from itertools import pairwise

from kwls_parsers.engine import UnsuitableGrammar
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.characteristic import characteristic_symbols, marks, partial_order, shapes
from kwls_parsers.precedence.matrices import Matrices

_LEGEND = (
    "Priorities, from a symbol (row) to the next (column).\n"
    "< the column first, > the row first, = one rule, . never. Of several, the context picks one."
)


def describe(matrices: Matrices) -> str:
    grammar = matrices.grammar
    operators = {index: shape for index, shape in shapes(grammar).items() if len(shape) > 1}
    symbols = list(dict.fromkeys(symbol for shape in operators.values() for symbol in marks(shape)))
    together = {
        (left, right)
        for shape in operators.values()
        for before, after in pairwise(part for part in shape if not isinstance(part, str))
        for left, _ in before
        for right, _ in after
    }
    sections = [_levels(grammar), _class_test(grammar)]
    if symbols:
        sections.append(_priorities(matrices, symbols, together))
    return "\n\n".join(sections)


def _levels(grammar: Grammar) -> str:
    inner = partial_order(grammar)
    rows = [
        [head, "->", " | ".join(" ".join(grammar.rules[index].body) for index in grammar.useful_rules[head])]
        for head in sorted(inner, key=lambda head: -len(inner[head]))
    ]
    return "\n".join(["Levels, loosest first.", *_aligned(rows)])


def _class_test(grammar: Grammar) -> str:
    try:
        own = characteristic_symbols(grammar)
    except UnsuitableGrammar as reason:
        return f"Rules are known by their terminals and their context: {reason}."
    rows = [[" ".join(symbols), str(grammar.rules[index])] for index, symbols in own.items()]
    return "\n".join(["Each rule of several symbols is known by terminals of its own.", *_aligned(rows)])


def _priorities(matrices: Matrices, symbols: list[str], together: set[tuple[str, str]]) -> str:
    column_first, row_first = matrices.priorities(frozenset(symbols))

    def relation(left: str, right: str) -> str:
        signs = (
            "<" * matrices.holds(column_first, left, right)
            + "=" * ((left, right) in together)
            + ">" * matrices.holds(row_first, left, right)
        )
        return signs or "."

    rows = [[left, *(relation(left, right) for right in symbols)] for left in symbols]
    return "\n".join([_LEGEND, *_aligned([["", *symbols], *rows])])


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
