"""Finds exactly where a sentence stops, when look-ahead may have run past that place."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from kwls_parsers.engine import Budget
from kwls_parsers.lr.automaton import END, Symbol
from kwls_parsers.lr.lookahead import Move, Trie
from kwls_parsers.lr.tables import Choice, Tables

Stack: TypeAlias = tuple[int, "Stack"] | tuple[int, None]


def look_ahead(
    choice: Choice, tokens: Sequence[str] | Mapping[int, str], index: int, stop: int
) -> Move | None:
    """The move that the tokens after `index` call for, if the input ends at `stop`."""
    branch: Move | Trie | None = choice.trie
    while isinstance(branch, dict):
        index += 1
        branch = branch.get(tokens[index] if index < stop else END)
    return branch


def recognise(tables: Tables, tokens: Sequence[str], start: int, budget: Budget) -> tuple[int, list[Stack]]:
    """The first token with which no sentence could go on, and every stack that the tokens before it allow."""
    stacks: list[Stack] = [(0, None)]
    # A move is sure to be right only if all the tokens that it looked at turn out to be viable.
    recent = deque([(start, stacks)], maxlen=max(tables.lookahead, 1))
    index = start
    while index < len(tokens) and (stacks := advance(tables, stacks, tokens[index], budget, (tokens, index))):
        index += 1
        recent.append((index, stacks))
    index, stacks = recent[0]
    while index < len(tokens) and (shifted := advance(tables, stacks, tokens[index], budget)):
        index, stacks = index + 1, shifted
    return index, stacks


def advance(
    tables: Tables,
    stacks: list[Stack],
    token: Symbol,
    budget: Budget,
    place: tuple[Sequence[str], int] | None = None,
) -> list[Stack]:
    """The stacks once `token` is shifted. Every choice is followed, unless there is a `place` to look at."""
    automaton = tables.automaton
    shifted: list[Stack] = []
    pending = list(stacks)
    while pending:
        budget.spend(1)
        stack = pending.pop()
        row = tables.actions[stack[0]]
        action = row.get(token)
        if action is None and automaton.reductions[stack[0]] and not tables.lookaheads[stack[0]]:
            action = row[END]
        if place and isinstance(action, Choice):
            action = look_ahead(action, *place, len(place[0]))
        for move in action.moves if isinstance(action, Choice) else () if action is None else (action,):
            if move >= 0:
                shifted.append((move, stack))
                continue
            rule, below = automaton.grammar.rules[~move], stack
            for _ in rule.body:
                assert below[1] is not None
                below = below[1]
            pending.append((automaton.transitions[below[0]][rule.head], below))
    return shifted
