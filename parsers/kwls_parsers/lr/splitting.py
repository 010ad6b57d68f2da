"""State splitting: canonical LR(k), but only for the few look-ahead strings that are in doubt."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from kwls_parsers.engine import Budget
from kwls_parsers.lr.automaton import END, Automaton, Item, Symbol
from kwls_parsers.lr.lookahead import Move

String: TypeAlias = tuple[Symbol, ...]


class Suffixes:
    """The suffixes of some strings. A bit set of them says which can come next; bit 0 is the empty one."""

    def __init__(self, automaton: Automaton, strings: Iterable[String], budget: Budget) -> None:
        self._bodies = automaton.bodies
        self._known: dict[tuple[Item, int], int] = {}
        self.numbers: dict[String, int] = {(): 0}
        for string in strings:
            for start in range(len(string)):
                self.numbers.setdefault(string[start:], len(self.numbers))
        # By symbol and suffix: what can come next before the symbol, if that suffix comes after it.
        self._through: dict[Symbol, list[int]] = defaultdict(lambda: [0] * len(self.numbers))
        for terminal in automaton.terminals:
            self._through[terminal][0] = 1
        for suffix, number in self.numbers.items():
            if suffix:
                self._through[suffix[0]][self.numbers[suffix[1:]]] |= 1 << number

        grammar = automaton.grammar
        pending = dict.fromkeys(rule for rules in grammar.useful_rules.values() for rule in rules)
        users: dict[Symbol, dict[int, None]] = defaultdict(dict)
        for rule in pending:
            for symbol in self._bodies[rule]:
                users[symbol][rule] = None
        while pending:
            rule, _ = pending.popitem()
            budget.spend(len(self.numbers))
            head = grammar.rules[rule].head
            old = self._through[head]
            new = [bits | self._before(self._bodies[rule], 1 << number) for number, bits in enumerate(old)]
            if new != old:
                self._through[head] = new
                pending |= users[head]

    def _before(self, symbols: String, after: int) -> int:
        for symbol in reversed(symbols):
            through, remaining, after = self._through[symbol], after, 0
            while remaining:
                number = remaining.bit_length() - 1
                after |= through[number]
                remaining ^= 1 << number
        return after

    def at(self, item: Item, after: int) -> int:
        """What can come next at an item, given what can come after its rule."""
        if (item, after) not in self._known:
            self._known[item, after] = self._before(self._bodies[item[0]][item[1] :], after)
        return self._known[item, after]


class Contexts:
    """The automaton, with each state split by which of the watched strings can follow its items."""

    def __init__(
        self,
        automaton: Automaton,
        watched: Mapping[int, Sequence[String]],
        budget: Budget,
        markers: Mapping[str, int],
    ) -> None:
        self._markers = markers
        self._automaton = automaton
        self._watched = watched
        self._budget = budget
        self._suffixes = Suffixes(
            automaton, (each for strings in watched.values() for each in strings), budget
        )
        self._contexts: list[tuple[int, tuple[int, ...]]] = [(0, (1,))]
        self._entries: list[tuple[int, Symbol]] = [(0, END)]
        self._transitions: list[dict[Symbol, int]] = []
        self._verdicts: list[list[tuple[Move, ...]]] = []

    def explore(self) -> Iterator[tuple[int, dict[Move, Item]]]:
        """For each context, nearest first, and watched string: the moves that can read it, with an item."""
        automaton, contexts = self._automaton, self._contexts
        numbers = {contexts[0]: 0}
        for context, (state, kernel_followers) in enumerate(contexts):
            followers = self._close(dict(zip(automaton.kernels[state], kernel_followers, strict=True)))
            row = {}
            for symbol, target in automaton.transitions[state].items():
                key = (target, tuple(followers[rule, dot - 1] for rule, dot in automaton.kernels[target]))
                row[symbol] = numbers.setdefault(key, len(contexts))
                if row[symbol] == len(contexts):
                    contexts.append(key)
                    self._entries.append((context, symbol))
            self._transitions.append(row)
            self._verdicts.append([])
            for string in self._watched.get(state, ()):
                moves = self._moves(state, followers, string)
                self._verdicts[context].append(tuple(sorted(moves)))
                yield context, moves

    def _close(self, followers: dict[Item, int]) -> dict[Item, int]:
        bodies, useful = self._automaton.bodies, self._automaton.grammar.useful_rules
        predicted: dict[str, int] = defaultdict(int)
        pending = list(followers)
        for rule, dot in pending:
            head = bodies[rule][dot] if dot < len(bodies[rule]) else END
            if head is not END and head in useful:
                after = self._suffixes.at((rule, dot + 1), followers[rule, dot])
                if after & ~predicted[head]:
                    predicted[head] |= after
                    for inner in useful[head]:
                        followers[inner, 0] = predicted[head]
                        pending.append((inner, 0))
        self._budget.spend(len(pending))
        return followers

    def _moves(self, state: int, followers: dict[Item, int], string: String) -> dict[Move, Item]:
        moves: dict[Move, Item] = {}
        shifts, wanted = self._automaton.shifts[state], 1 << self._suffixes.numbers[string]
        for (rule, dot), after in followers.items():
            rest = self._automaton.bodies[rule][dot:]
            if not rest:
                move = ~rule
            elif rest[0] is END or rest[0] in shifts:
                move = shifts[rest[0]]
            elif rest[0] in self._markers:
                move = ~self._markers[rest[0]]
            else:
                continue
            if self._suffixes.at((rule, dot), after) & wanted:
                moves.setdefault(move, (rule, dot))
        return moves

    def path(self, context: int) -> list[str]:
        """The fewest symbols that lead to a context."""
        symbols = []
        while context:
            context, symbol = self._entries[context]
            assert symbol is not END
            symbols.append(symbol)
        return symbols[::-1]

    def split(self) -> Automaton:
        """After `explore`: merge all contexts again, but for those that some watched string tells apart."""
        groups = _number(
            (state, *verdicts) for (state, _), verdicts in zip(self._contexts, self._verdicts, strict=True)
        )
        while True:
            self._budget.spend(len(groups))
            finer = _number(
                (group, *map(groups.__getitem__, row.values()))
                for group, row in zip(groups, self._transitions, strict=True)
            )
            if finer == groups:
                break
            groups = finer
        members = {group: context for context, group in enumerate(groups)}.values()
        states = [self._contexts[context][0] for context in members]
        return Automaton(
            self._automaton.grammar,
            self._automaton.bodies,
            [self._automaton.kernels[state] for state in states],
            [{key: groups[target] for key, target in self._transitions[each].items()} for each in members],
            [self._automaton.reductions[state] for state in states],
        )


def _number(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
