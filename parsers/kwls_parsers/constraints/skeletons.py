"""From phrase structure alone to a minimal grammar (section 5.2 of the paper).

A skeleton is a tree with labels only on its leaves. In the grammars made here, the start has one rule for
each nonterminal that a whole sentence can be, and those rules are no part of a skeleton.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from kwls_parsers.constraints.copies import Copies, Production
from kwls_parsers.engine import Budget
from kwls_parsers.grammar import Grammar, Rule

__all__ = ["Skeleton", "infer_grammar", "minimal_grammar", "same_structure"]

Skeleton: TypeAlias = "tuple[str | Skeleton, ...]"

_Row: TypeAlias = tuple[str | int, ...]
"""The children of a node: terminals, and the numbers of states or of subtrees."""

_State: TypeAlias = frozenset[tuple[int, str]]
"""The nonterminals that derive some skeleton, each with the number of its grammar."""

_DEFAULT_STEPS = 2_000_000


def infer_grammar(skeletons: Iterable[Skeleton]) -> Grammar:
    """A minimal grammar from the skeletons of all sentences up to some length.

    Up to that length it has just these skeletons. If the length is enough, it is the language's own.
    """
    subtrees: dict[_Row, int] = {}
    roots = [_intern(skeleton, subtrees) for skeleton in skeletons]
    rows = list(subtrees)
    sizes: list[int] = []
    for row in rows:
        sizes.append(sum(1 if isinstance(child, str) else sizes[child] for child in row))
    longest = max(sizes, default=0)
    surroundings = _surroundings(rows, sizes, roots)
    states: dict[int, int] = {}
    moves: dict[_Row, int] = {}
    for tree in sorted(range(len(rows)), key=sizes.__getitem__):
        if all(isinstance(child, str) or child in states for child in rows[tree]):
            # A subtree joins a smaller one if they fit the same places, as far as the sample can show.
            room = longest - sizes[tree]
            alike = (
                model
                for model in states
                if surroundings[tree] == {place for place in surroundings[model] if place[1] <= room}
            )
            state = states.setdefault(next(alike, tree), len(states))
            moves[tuple(child if isinstance(child, str) else states[child] for child in rows[tree])] = state
    return _write_out(moves, sorted({states[root] for root in roots if root in states}))


def _intern(skeleton: Skeleton, subtrees: dict[_Row, int]) -> int:
    """Number a skeleton and its subtrees, children first."""
    unfinished: list[tuple[Skeleton, list[str | int]]] = [(skeleton, [])]
    while True:
        node, row = unfinished[-1]
        if len(row) == len(node):
            number = subtrees.setdefault(tuple(row), len(subtrees))
            unfinished.pop()
            if not unfinished:
                return number
            unfinished[-1][1].append(number)
        elif isinstance(child := node[len(row)], str):
            row.append(child)
        else:
            unfinished.append((child, []))


def _surroundings(rows: list[_Row], sizes: list[int], roots: list[int]) -> list[set[tuple[int, int]]]:
    """For each subtree, the skeletons with a hole that it fills: a number and a count of tokens for each."""
    places: list[set[tuple[int, int]]] = [set() for _ in rows]
    for root in roots:
        places[root].add((-1, 0))
    numbers: dict[tuple[int, _Row, _Row], int] = {}
    for tree, row in reversed(list(enumerate(rows))):
        for slot, child in enumerate(row):
            if isinstance(child, int):
                for outer, size in places[tree]:
                    number = numbers.setdefault((outer, row[:slot], row[slot + 1 :]), len(numbers))
                    places[child].add((number, size + sizes[tree] - sizes[child]))
    return places


def minimal_grammar(grammar: Grammar, budget: Budget | None = None) -> Grammar:
    """The smallest grammar with the same skeletons, less chains, in which no two rules have one body."""
    states, moves = _determinise([grammar], budget or Budget(_DEFAULT_STEPS))
    return _write_out(moves, [number for number, state in enumerate(states) if (0, grammar.start) in state])


def same_structure(one: Grammar, other: Grammar, budget: Budget | None = None) -> bool:
    """Whether two grammars have the same skeletons, less chains, and so the same sentences too."""
    states, _ = _determinise([one, other], budget or Budget(_DEFAULT_STEPS))
    return all(((0, one.start) in state) == ((1, other.start) in state) for state in states)


def _determinise(grammars: Sequence[Grammar], budget: Budget) -> tuple[list[_State], dict[_Row, int]]:
    """The skeletal automaton of Definition 5.3, made deterministic, for several grammars at once."""
    chains: dict[tuple[int, str], list[tuple[int, str]]] = defaultdict(list)
    shapes: dict[tuple[str | None, ...], list[tuple[int, Rule]]] = defaultdict(list)
    for owner, grammar in enumerate(grammars):
        for rule in (grammar.rules[index] for indexes in grammar.useful_rules.values() for index in indexes):
            shape = tuple(symbol if symbol in grammar.terminals else None for symbol in rule.body)
            if shape == (None,):
                chains[owner, rule.body[0]].append((owner, rule.head))
            else:
                shapes[shape].append((owner, rule))
    states: dict[_State, int] = {}
    moves: dict[_Row, int] = {}
    known = -1
    while known < len(states):
        known = len(states)
        for shape, rules in shapes.items():
            for row, fitting in _rows(shape, rules, states, budget):
                heads = {(owner, rule.head) for owner, rule in fitting}
                pending = list(heads)
                for head in pending:
                    pending += (outer for outer in chains[head] if outer not in heads)
                    heads.update(chains[head])
                moves[row] = states.setdefault(frozenset(heads), len(states))
    return list(states), moves


def _rows(
    shape: tuple[str | None, ...], rules: list[tuple[int, Rule]], states: dict[_State, int], budget: Budget
) -> list[tuple[_Row, list[tuple[int, Rule]]]]:
    """Each way to fill the gaps of a shape with states, and the rules that it fits."""
    rows: list[tuple[_Row, list[tuple[int, Rule]]]] = [((), rules)]
    for slot, terminal in enumerate(shape):
        if terminal is not None:
            rows = [((*row, terminal), fitting) for row, fitting in rows]
            continue
        budget.spend(len(states) * sum(len(fitting) for _, fitting in rows))
        rows = [
            ((*row, number), still)
            for row, fitting in rows
            for state, number in states.items()
            if (still := [(owner, rule) for owner, rule in fitting if (owner, rule.body[slot]) in state])
        ]
    return rows


def _write_out(moves: dict[_Row, int], accepting: list[int]) -> Grammar:
    """Minimise an automaton, and turn its moves round into rules."""
    terminals = frozenset(child for row in moves for child in row if isinstance(child, str))
    shapes: dict[tuple[str | None, ...], int] = {(None,): 0}
    # Copy 0 is the start, so each state moves up by one.
    productions: list[list[Production]] = [[(0, (state + 1,)) for state in accepting]]
    productions += ([] for _ in set(moves.values()))
    for row, state in moves.items():
        shape = shapes.setdefault(tuple(each if isinstance(each, str) else None for each in row), len(shapes))
        productions[state + 1].append((shape, tuple(each + 1 for each in row if isinstance(each, int))))
    merged = Copies([""] * len(productions), productions).merge_interchangeable().productions
    prefix = "N"
    while any(terminal.startswith(prefix) for terminal in terminals):
        prefix += "_"
    bodies = list(shapes)
    rules = []
    for head, own in enumerate(merged):
        for shape, children in own:
            inner = (f"{prefix}{child}" for child in children)
            body = tuple(next(inner) if each is None else each for each in bodies[shape])
            rules.append(Rule(f"{prefix}{head}", body))
    return Grammar(tuple(rules), f"{prefix}0", terminals)
