"""LALR look-ahead: one token for all inadequate states at once, and more only where that isn't enough."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar

from kwls_parsers.engine import Budget
from kwls_parsers.lr.automaton import END, Automaton, Symbol, walk_back

Move: TypeAlias = int
"""A state to shift to, or `~rule` to reduce by. To shift END is to accept."""

Trie: TypeAlias = dict[Symbol, "Move | Trie"]
"""The move to make, by the tokens that follow."""

_Key = TypeVar("_Key", bound=Hashable)


class Followers(NamedTuple):
    """Bit sets of the terminals that can follow a reduction in some context, and surely in every context."""

    possible: int
    certain: int


def find_followers(automaton: Automaton, budget: Budget) -> dict[int, dict[int, Followers]]:
    """By inadequate state and rule. These are the `reads` and `includes` relations of LALR(1)."""
    grammar, bodies, predecessors = automaton.grammar, automaton.bodies, automaton.predecessors
    first = _first_sets(automaton, budget)
    outlooks = []
    for kernel in automaton.kernels:
        terminals, ending = 0, []
        for rule, dot in kernel:
            for symbol in bodies[rule][dot:]:
                terminals |= first[symbol]
                if symbol not in grammar.nullable:
                    break
            else:
                if rule < len(grammar.rules):
                    ending.append((grammar.rules[rule].head, dot - 1))
        outlooks.append((terminals, ending))

    reads: dict[tuple[int, Symbol], int] = {}
    heirs: dict[tuple[int, Symbol], list[tuple[int, Symbol]]] = defaultdict(list)
    for state, row in enumerate(automaton.transitions):
        for symbol, target in row.items():
            if symbol not in automaton.terminals:
                reads[state, symbol], ending = outlooks[target]
                for head, distance in ending:
                    origins = walk_back(predecessors, state, distance)
                    budget.spend(len(origins))
                    for origin in origins:
                        heirs[origin, head].append((state, symbol))
    follows = _propagate(reads, heirs, budget)

    followers: dict[int, dict[int, Followers]] = defaultdict(dict)
    for state in filter(automaton.is_inadequate, range(len(automaton.kernels))):
        for rule in automaton.reductions[state]:
            possible, certain = 0, -1
            for origin in walk_back(predecessors, state, len(bodies[rule])):
                possible |= follows[origin, grammar.rules[rule].head]
                certain &= reads[origin, grammar.rules[rule].head]
            followers[state][rule] = Followers(possible, certain)
    return followers


def _first_sets(automaton: Automaton, budget: Budget) -> dict[Symbol, int]:
    grammar = automaton.grammar
    heirs: dict[Symbol, list[Symbol]] = defaultdict(list)
    for head, rules in grammar.useful_rules.items():
        for rule in rules:
            for symbol in grammar.rules[rule].body:
                heirs[symbol].append(head)
                if symbol not in grammar.nullable:
                    break
    return _propagate(automaton.terminals, heirs, budget)


def _propagate(seeds: dict[_Key, int], heirs: dict[_Key, list[_Key]], budget: Budget) -> dict[_Key, int]:
    """The least bit sets that hold their seeds, and in which every heir has all that its source has."""
    sets = defaultdict(int, seeds)
    pending, waiting = list(seeds), set(seeds)
    for source in pending:
        waiting.remove(source)
        bits = sets[source]
        for heir in heirs.get(source, ()):
            if bits & ~sets[heir]:
                sets[heir] |= bits
                if heir not in waiting:
                    waiting.add(heir)
                    pending.append(heir)
    budget.spend(len(pending))
    return sets


class Explorer:
    """Tries rival moves on every stack that could lie under a state, to see which tokens can follow each.

    The stacks form one graph. Its first nodes are the states themselves, with their predecessors below
    them. A level maps the states on top, after some tokens, to their nodes.
    """

    def __init__(self, automaton: Automaton, budget: Budget) -> None:
        self._automaton = automaton
        self._budget = budget
        self._parents = list(automaton.predecessors)
        self._states = list(range(len(self._parents)))

    def clashes(
        self, state: int, token: Symbol, moves: tuple[Move, ...], limit: int, trie: Trie
    ) -> Iterator[tuple[Symbol, ...]]:
        """The strings, from `token` on, after which `limit` tokens leave a choice. The rest go in `trie`."""
        levels: dict[Move, dict[int, int]] = {move: {} for move in moves}
        if limit > 1 and token is not END:
            for move, level in levels.items():
                if move < 0:
                    self._reduce(level, state, ~move)
                    self._close(level)
                else:
                    level[state] = state
        pending: list[tuple[tuple[Symbol, ...], dict[Move, dict[int, int]], Trie]] = [
            ((token,), levels, trie)
        ]
        while pending:
            string, levels, branch = pending.pop()
            if len(string) >= limit or string[-1] is END:
                yield string[:limit]
                continue
            rivals: dict[Symbol, dict[Move, dict[int, int]]] = defaultdict(dict)
            for move, level in levels.items():
                shifted = self._shift(level, string[-1])
                for top in shifted:
                    for following in self._automaton.shifts[top]:
                        rivals[following][move] = shifted
            # END is tried first, because a whole sentence makes the best example of a conflict.
            for following in sorted(rivals, key=self._automaton.terminals.__getitem__, reverse=True):
                if len(rivals[following]) == 1:
                    (branch[following],) = rivals[following]
                else:
                    deeper = branch[following] = {}
                    pending.append(((*string, following), rivals[following], deeper))

    def _push(self, level: dict[int, int], parent: int, symbol: Symbol) -> bool:
        state = self._automaton.transitions[self._states[parent]][symbol]
        if state not in level:
            level[state] = len(self._states)
            self._states.append(state)
            self._parents.append(set())
        parents = self._parents[level[state]]
        is_new = parent not in parents
        parents.add(parent)
        return is_new

    def _reduce(self, level: dict[int, int], node: int, rule: int) -> bool:
        origins = walk_back(self._parents, node, len(self._automaton.bodies[rule]))
        self._budget.spend(len(origins))
        head = self._automaton.grammar.rules[rule].head
        return sum(self._push(level, origin, head) for origin in origins) > 0

    def _close(self, level: dict[int, int]) -> None:
        growing = True
        while growing:
            growing = False
            tops = list(level)
            for state in tops:
                for rule in self._automaton.reductions[state]:
                    growing |= self._reduce(level, level[state], rule)
                tops += list(level)[len(tops) :]

    def _shift(self, level: dict[int, int], token: Symbol) -> dict[int, int]:
        shifted: dict[int, int] = {}
        for state, node in level.items():
            if token in self._automaton.shifts[state]:
                self._push(shifted, node, token)
        self._close(shifted)
        return shifted
