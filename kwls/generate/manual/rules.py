"""The rules and the operator table of a class of expression, as the manual shows them."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from attrs import evolve, frozen

from kwls.generate.manual.affixes import after_symbol
from kwls.generate.manual.labels import Label, symbol_label
from kwls.grammar.expressions import Alternative, ExpressionClass, Group, Priority, Symbol
from kwls.grammar.language import Language

Shape: TypeAlias = Label | Group[Label]


@frozen
class ShownRule:
    """`remark` is drawn after the shape, and has the rule's result and conditions."""

    shape: Group[Label]
    text: str = ""
    remark: str = ""
    doc: str = ""


class OperatorRow(NamedTuple):
    priority: Priority
    fixity: str
    operators: list[Label]


def shown_rules(language: Language, expression: ExpressionClass) -> list[ShownRule]:
    """Leaves out rules with an `error` clause, which describe what is not in the language."""
    written = (
        ShownRule(_labelled(language, rule.body), rule.text, re.sub("^->", "→", rule.ending), rule.doc)
        for rule in expression.written
        if not rule.is_refused
    )
    return [*written, *_implied_rules(language, expression)]


def operator_rows(language: Language, expression: ExpressionClass) -> list[OperatorRow]:
    """Those that bind tightest come first."""
    rows: dict[tuple[Priority, str], dict[Label, None]] = {}
    for alternative in expression.own:
        if alternative.priority:
            sign, fixity = _operator(language, expression, alternative)
            rows.setdefault((alternative.priority, fixity), {})[sign] = None
    found = (OperatorRow(*key, list(signs)) for key, signs in rows.items())
    return sorted(found, key=lambda row: (-row.priority.low, -row.priority.high))


def _labelled(language: Language, group: Group[Symbol]) -> Group[Label]:
    def shape(item: Symbol | Group[Symbol]) -> Shape:
        if isinstance(item, Group):
            return _labelled(language, item)
        clauses = after_symbol(item.actions, item.given, filter(None, (item.fill, *item.clauses)))
        return evolve(symbol_label(language, item.call.symbol), text=item.text + clauses)

    return Group(tuple(tuple(map(shape, items)) for items in group.alternatives), group.repeat)


def _implied_rules(language: Language, expression: ExpressionClass) -> Iterator[ShownRule]:
    """Operators that only the table lists share one rule for each fixity, to keep the diagram short."""
    operators = [_operator(language, expression, each) for each in expression.own if each.is_implied]
    operand: tuple[Shape, ...] = (symbol_label(language, expression.name),)
    for fixity in ("prefix", "infix", "postfix"):
        if signs := tuple((sign,) for sign, its_fixity in operators if its_fixity == fixity):
            body = operand * (fixity != "prefix") + (Group(signs),) + operand * (fixity != "postfix")
            yield ShownRule(Group((body,)))


def _operator(language: Language, expression: ExpressionClass, alternative: Alternative) -> tuple[Label, str]:
    operator = expression.operator_of(alternative.rule)
    assert operator is not None
    terminal, fixity = operator
    return symbol_label(language, terminal), fixity
