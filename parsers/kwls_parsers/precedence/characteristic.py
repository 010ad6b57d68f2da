"""Characteristic symbols: the class of grammars of Nagao's section 1, and its partial order."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from kwls_parsers.derivation import Derivation
from kwls_parsers.engine import UnsuitableGrammar
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.bits import closure, columns

Mark: TypeAlias = tuple[tuple[str, Derivation], ...]
"""The terminals that can fill one place in a rule, each with the rule, if any, that puts it there."""

Shape: TypeAlias = tuple[Mark | str, ...]
"""The body of a rule as marks and operands. An operand is a nonterminal."""


def shapes(grammar: Grammar) -> dict[int, Shape]:
    """The shape of each useful rule.

    Beside another nonterminal, one that is only a list of terminals is a mark, as `Sign` is in `E Sign T`.
    """
    rules, terminals = grammar.rules, grammar.terminals
    lists: dict[str, Mark] = {
        head: tuple((rules[index].body[0], (index,)) for index in indices)
        for head, indices in grammar.useful_rules.items()
        if all(len(rules[index].body) == 1 and rules[index].body[0] in terminals for index in indices)
    }
    found = {}
    for index in sorted(index for indices in grammar.useful_rules.values() for index in indices):
        body = rules[index].body
        shape: list[Mark | str] = [((symbol, ()),) if symbol in terminals else symbol for symbol in body]
        for place, (left, right) in enumerate(pairwise(body)):
            if left not in terminals and right not in terminals:
                shape[place : place + 2] = lists.get(left, left), lists.get(right, right)
        found[index] = tuple(shape)
    return found


def marks(shape: Shape) -> list[str]:
    return [terminal for part in shape if not isinstance(part, str) for terminal, _ in part]


def characteristic_symbols(grammar: Grammar) -> dict[int, tuple[str, ...]]:
    """For each rule of several symbols, the terminals that it alone has. Refuses a rule that has none."""
    all_shapes = shapes(grammar)
    owners = Counter(symbol for index in all_shapes for symbol in dict.fromkeys(grammar.rules[index].body))
    found = {}
    for index, shape in all_shapes.items():
        if len(shape) == 1:
            continue
        own = [
            terminal
            for symbol, part in zip(grammar.rules[index].body, shape, strict=True)
            if owners[symbol] == 1 and all(owners[terminal] == 1 for terminal in marks((part,)))
            for terminal in marks((part,))
        ]
        if not own:
            raise UnsuitableGrammar(f"`{grammar.rules[index]}` has no terminal of its own")
        found[index] = tuple(dict.fromkeys(own))
    return found


def returning_rules(grammar: Grammar) -> frozenset[int]:
    """Rules, such as those for brackets, without which no nonterminal holds itself by way of another.

    None of them can be spared, though a different choice might be smaller.
    """
    returning: set[int] = set()
    seen: set[str] = set()
    path: dict[str, Iterator[str]] = {}

    def parts(head: str) -> Iterator[str]:
        for index in grammar.useful_rules[head]:
            others = [symbol for symbol in grammar.rules[index].body if symbol != head]
            if any(symbol in path for symbol in others):
                returning.add(index)
            else:
                yield from others

    for root in grammar.useful_rules:
        if root not in seen:
            seen.add(root)
            path[root] = parts(root)
        while path:
            symbol = next(next(reversed(path.values())), None)
            if symbol is None:
                path.popitem()
            elif symbol not in seen and symbol not in grammar.terminals:
                seen.add(symbol)
                path[symbol] = parts(symbol)
    return frozenset(returning)


def partial_order(grammar: Grammar) -> dict[str, frozenset[str]]:
    """For each nonterminal, the others that are put together before it, the returning rules aside."""
    returning = returning_rules(grammar)
    heads = list(grammar.useful_rules)
    numbers = {head: number for number, head in enumerate(heads)}
    holds = [0] * len(heads)
    for head, indices in grammar.useful_rules.items():
        for index in indices:
            for symbol in grammar.rules[index].body:
                if index not in returning and symbol in numbers:
                    holds[numbers[head]] |= 1 << numbers[symbol]
    return {
        head: frozenset(heads[column] for column in columns(row)) - {head}
        for head, row in zip(heads, closure(holds), strict=True)
    }
