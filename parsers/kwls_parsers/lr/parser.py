"""The LR(k) parsing algorithm (Watt, section 2.1), for input that has no end marker."""

import sys
from collections.abc import Sequence

from kwls_parsers.engine import Budget, Reading
from kwls_parsers.grammar import Grammar
from kwls_parsers.lr.automaton import END, Symbol
from kwls_parsers.lr.description import describe
from kwls_parsers.lr.recognition import advance, look_ahead, recognise
from kwls_parsers.lr.tables import DEFAULT_STEPS, Choice, build_tables


class LR:
    """Takes every LR(k) grammar up to `max_lookahead`, and raises `Conflicts` for the rest."""

    def __init__(self, grammar: Grammar, max_lookahead: int = 3, budget: Budget | None = None) -> None:
        self.grammar = grammar
        self._tables = build_tables(grammar, max_lookahead, budget or Budget(DEFAULT_STEPS))
        self._at_end = [row.get(END) for row in self._tables.actions]
        self._shapes = [(rule.head, len(rule.body)) for rule in grammar.rules]
        transitions = self._tables.automaton.transitions
        self._accept = transitions[transitions[0][grammar.start]][END]

    @property
    def grammar_class(self) -> str:
        """The least that the grammar needed, such as `LR(0)`, `LALR(2)` or `LR(1)`."""
        return self._tables.grammar_class

    def describe(self) -> str:
        return describe(self._tables)

    def read(self, tokens: Sequence[str], start: int = 0, budget: Budget | None = None) -> Reading:
        budget = budget or Budget(sys.maxsize)
        tables, at_end, shapes, accept = self._tables, self._at_end, self._shapes, self._accept
        actions, transitions = tables.actions, tables.automaton.transitions
        index, stop, stop_is_known = start, len(tokens), False
        token: Symbol = tokens[index] if index < stop else END
        state = 0
        stack = [state]
        derivation: list[int] = []
        while True:
            move = actions[state].get(token, at_end[state])
            if isinstance(move, Choice):
                if not stop_is_known:
                    stop, stacks = recognise(tables, tokens, start, budget)
                    if not advance(tables, stacks, END, budget):
                        return Reading(stop, None)
                    stop_is_known = True
                    token = token if index < stop else END
                    continue
                move = look_ahead(move, tokens, index, stop)
            if move is None or move == accept:
                budget.spend(index - start + len(derivation))
                return Reading(index, None if move is None else tuple(derivation))
            if move >= 0:
                state = move
                index += 1
                token = tokens[index] if index < stop else END
            else:
                derivation.append(~move)
                head, length = shapes[~move]
                if length:
                    del stack[-length:]
                else:
                    # Only empty rules can make more work than the input is long.
                    budget.spend(1)
                state = transitions[stack[-1]][head]
            stack.append(state)

    def expected(self, tokens: Sequence[str], budget: Budget | None = None) -> frozenset[str]:
        budget = budget or Budget(sys.maxsize)
        stop, stacks = recognise(self._tables, tokens, 0, budget)
        candidates = sorted(self.grammar.terminals) if stop == len(tokens) else []
        return frozenset(token for token in candidates if advance(self._tables, stacks, token, budget))
