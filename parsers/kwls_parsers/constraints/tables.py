"""A grammar as numbers, with the predictions that Earley's algorithm has needed so far."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from kwls_parsers.engine import Token
from kwls_parsers.grammar import Grammar

COMPLETE = -1
_MOST_CACHED = 4096


class Lookahead(NamedTuple):
    """What can begin with one token."""

    terminals: tuple[int, ...]
    openings: dict[int, list[int]]
    """For each symbol that can, the places in its rules just after the first symbol that is not empty."""
    predictions: dict[tuple[int, ...], dict[int, list[int]]]


class Tables:
    """Symbols are numbered first, and then the places that a dot can have in a rule, from left to right."""

    def __init__(self, grammar: Grammar) -> None:
        useful = grammar.useful_rules
        self.names = [*sorted(grammar.terminals), *(useful or [grammar.start])]
        self.numbers = numbers = {name: number for number, name in enumerate(self.names)}
        self.terminal_count = len(grammar.terminals)
        self.start = numbers[grammar.start]
        self.nullable = nullable = {numbers[name] for name in grammar.nullable if name in numbers}
        self.next_symbol = [COMPLETE] * len(numbers)
        self.head = list(range(len(numbers)))
        self.rule = [-1] * len(numbers)
        self.empty_rules: dict[int, list[tuple[int, list[int]]]] = defaultdict(list)
        self._opened_by: dict[int, list[int]] = defaultdict(list)
        self._lookaheads: dict[Token, Lookahead] = {}
        for name, indexes in useful.items():
            for index in indexes:
                self._add_rule(index, numbers[name], [numbers[each] for each in grammar.rules[index].body])
        for symbol, rules in self.empty_rules.items():
            # The shortest rule goes first, since it leads round no cycle.
            shortest = grammar.shortest_rule[self.names[symbol]]
            rules.sort(key=lambda rule: rule[0] != shortest)
        self.always_empty = (
            nullable - self._openings(range(self.terminal_count)).keys() if nullable else set()
        )
        self.place_bits = len(self.head).bit_length()

    def _add_rule(self, index: int, head: int, body: list[int]) -> None:
        for place, symbol in enumerate(body, len(self.head) + 1):
            self._opened_by[symbol].append(place)
            if symbol not in self.nullable:
                break
        else:
            self.empty_rules[head].append((index, body))
        self.next_symbol += (*body, COMPLETE)
        self.head += [head] * (len(body) + 1)
        self.rule += [index] * (len(body) + 1)

    def _openings(self, terminals: Iterable[int]) -> dict[int, list[int]]:
        symbols = list(terminals)
        openings: dict[int, list[int]] = {terminal: [] for terminal in symbols}
        for symbol in symbols:
            for place in self._opened_by.get(symbol, ()):
                head = self.head[place]
                if head not in openings:
                    openings[head] = []
                    symbols.append(head)
                openings[head].append(place)
        return openings

    def lookahead(self, token: Token) -> Lookahead:
        found = self._lookaheads.get(token)
        if found is None:
            names = (token,) if isinstance(token, str) else token
            numbers = sorted(self.numbers[name] for name in names if name in self.numbers)
            terminals = tuple(number for number in numbers if number < self.terminal_count)
            if len(self._lookaheads) >= _MOST_CACHED:
                self._lookaheads.clear()
            found = self._lookaheads[token] = Lookahead(terminals, self._openings(terminals), {})
        return found

    def predict(self, wanted: tuple[int, ...], lookahead: Lookahead) -> dict[int, list[int]]:
        """The rules that may start here, as the places that each symbol takes them to."""
        if len(lookahead.predictions) >= _MOST_CACHED:
            lookahead.predictions.clear()
        places: dict[int, list[int]] = {symbol: [] for symbol in wanted}
        symbols = list(wanted)
        for symbol in symbols:
            for place in lookahead.openings[symbol]:
                opener = self.next_symbol[place - 1]
                if opener not in places:
                    places[opener] = []
                    symbols.append(opener)
                places[opener].append(place)
        lookahead.predictions[wanted] = places
        return places

    def first_terminals(self, wanted: Iterable[int]) -> frozenset[str]:
        """The terminals with which any of the symbols can begin."""
        anything = self.lookahead(frozenset(self.names[: self.terminal_count]))
        symbols = self.predict(tuple(symbol for symbol in wanted if symbol in anything.openings), anything)
        return frozenset(self.names[symbol] for symbol in symbols if symbol < self.terminal_count)
