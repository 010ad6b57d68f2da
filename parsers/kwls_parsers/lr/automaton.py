"""The LR(0) automaton: DeRemer's characteristic finite-state machine (Watt, section 2.1)."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Final, TypeAlias

from attrs import frozen

from kwls_parsers.engine import Budget
from kwls_parsers.grammar import Grammar

END: Final = None
"""Follows a whole sentence. It is no string, so that no token can be taken for it."""

Symbol: TypeAlias = str | None
Item: TypeAlias = tuple[int, int]
"""A rule, and how many symbols of its body have been read."""


@frozen
class Automaton:
    """State 0 is the start. `bodies` has one rule more than the grammar: the start symbol and END."""

    grammar: Grammar
    bodies: list[tuple[Symbol, ...]]
    kernels: list[tuple[Item, ...]]
    transitions: list[dict[Symbol, int]]
    reductions: list[tuple[int, ...]]

    @cached_property
    def terminals(self) -> dict[Symbol, int]:
        """END and the terminals, in a fixed order, each with its bit in a set of terminals."""
        return {symbol: 1 << index for index, symbol in enumerate([END, *sorted(self.grammar.terminals)])}

    @cached_property
    def shifts(self) -> list[dict[Symbol, int]]:
        terminals = self.terminals
        return [{key: state for key, state in row.items() if key in terminals} for row in self.transitions]

    @cached_property
    def predecessors(self) -> list[set[int]]:
        predecessors: list[set[int]] = [set() for _ in self.transitions]
        for state, row in enumerate(self.transitions):
            for target in row.values():
                predecessors[target].add(state)
        return predecessors

    def is_inadequate(self, state: int) -> bool:
        """Whether the state has to look ahead to know what to do."""
        return len(self.reductions[state]) + bool(self.shifts[state]) > 1


def walk_back(parents: list[set[int]], node: int, steps: int) -> set[int]:
    nodes = {node}
    for _ in range(steps):
        nodes = set().union(*map(parents.__getitem__, nodes))
    return nodes


def build_automaton(grammar: Grammar, budget: Budget) -> Automaton:
    bodies: list[tuple[Symbol, ...]] = [*(rule.body for rule in grammar.rules), (grammar.start, END)]
    useful = grammar.useful_rules
    kernels: list[tuple[Item, ...]] = [((len(grammar.rules), 0),)]
    numbers = {kernels[0]: 0}
    automaton = Automaton(grammar, bodies, kernels, [], [])

    def advance(items: Iterable[Item]) -> tuple[dict[Symbol, list[Item]], list[int]]:
        moves: dict[Symbol, list[Item]] = defaultdict(list)
        complete = []
        for rule, dot in items:
            if dot < len(bodies[rule]):
                moves[bodies[rule][dot]].append((rule, dot + 1))
            elif rule < len(grammar.rules):
                complete.append(rule)
        return moves, complete

    def predict(heads: tuple[str, ...]) -> list[Item]:
        pending, seen, items = list(heads), set(heads), []
        for head in pending:
            for rule in useful[head]:
                items.append((rule, 0))
                for symbol in grammar.rules[rule].body[:1]:
                    if symbol in useful and symbol not in seen:
                        seen.add(symbol)
                        pending.append(symbol)
        budget.spend(len(items))
        return sorted(items)

    # Many states wait for the same nonterminals, and so predict the same rules.
    predictions: dict[tuple[str, ...], tuple[dict[Symbol, list[Item]], list[int]]] = {}
    for kernel in kernels:
        moves, complete = advance(kernel)
        heads = tuple(symbol for symbol in moves if symbol is not END and symbol in useful)
        if heads not in predictions:
            predictions[heads] = advance(predict(heads))
        predicted, empty = predictions[heads]
        merged = {symbol: sorted(items + predicted.get(symbol, [])) for symbol, items in moves.items()}
        row = {}
        for symbol, items in (predicted | merged).items():
            target = row[symbol] = numbers.setdefault(tuple(items), len(kernels))
            if target == len(kernels):
                kernels.append(tuple(items))
        budget.spend(len(kernel) + sum(map(len, predicted.values())))
        automaton.transitions.append(row)
        automaton.reductions.append((*complete, *empty))
    return automaton
