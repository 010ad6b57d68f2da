"""Follows a sentence a token at a time, and tells at each step what may come next.

This is Earley's recogniser, with empty rules after Aycock and Horspool. A column keeps only its unfinished
items, and equal columns are one object. So they are the states of an automaton that is built as it is used,
and most steps are one look-up.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from kwls_parsers.engine import Token
from kwls_parsers.grammar import Grammar

_MOST_REMEMBERED = 20_000
_MOST_ITEMS = 1_000

_Item: TypeAlias = tuple[int, "Prefix"]
"""The place of a dot in a rule, and the prefix after which the rule began."""


class Prefix:
    """Stands for all the beginnings of sentences that can go on in the same ways."""

    __slots__ = ("_after", "_predicted", "_tables", "_waiting", "expected", "is_sentence")

    def __init__(self, tables: "_Tables", items: Iterable[_Item], is_sentence: bool, *wanted: str) -> None:
        self.is_sentence = is_sentence
        self._tables = tables
        self._after: dict[Token, Prefix | None] = {}
        self._waiting: dict[str, list[_Item]] = {}
        for place, origin in items:
            self._waiting.setdefault(tables.next_symbol[place], []).append((place + 1, origin))
        self._predicted, self.expected = tables.predict(frozenset((*self._waiting, *wanted)))
        """`expected` are the terminals that may come next."""

    def after(self, token: Token) -> "Prefix | None":
        """None if no sentence goes on so, or if it would have too many readings to follow."""
        if token not in self._after:
            self._after[token] = self._advance((token,) if isinstance(token, str) else token)
        return self._after[token]

    def _advance(self, terminals: Iterable[str]) -> "Prefix | None":
        tables = self._tables
        finished = [(terminal, self) for terminal in terminals if terminal in self.expected]
        if not finished:
            return None
        seen, items = set(finished), set()
        for symbol, began in finished:
            predicted = ((place, began) for place in began._predicted.get(symbol, ()))
            for place, origin in (*began._waiting.get(symbol, ()), *predicted):
                for dot in tables.past_empty[place]:
                    if tables.next_symbol[dot]:
                        items.add((dot, origin))
                    elif (tables.head[dot], origin) not in seen:
                        seen.add((tables.head[dot], origin))
                        finished.append((tables.head[dot], origin))
        if len(items) > _MOST_ITEMS:
            return None
        return tables.prefix_with(frozenset(items), (tables.grammar.start, tables.empty) in seen)


def empty_prefix(grammar: Grammar) -> Prefix:
    return _Tables(grammar).empty


class _Tables:
    """By place: the symbol after the dot or "", the rule's head, and where empty symbols take the dot."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.next_symbol: list[str] = []
        self.head: list[str] = []
        self._firsts: dict[str, list[int]] = defaultdict(list)
        for head, indexes in grammar.useful_rules.items():
            for body in (grammar.rules[index].body for index in indexes):
                self._firsts[head].append(len(self.head))
                self.next_symbol += (*body, "")
                self.head += [head] * (len(body) + 1)
        self.past_empty = [self._past_empty(place) for place in range(len(self.head))]
        self._predictions: dict[frozenset[str], tuple[dict[str, list[int]], frozenset[str]]] = {}
        self._prefixes: dict[tuple[frozenset[_Item], bool], Prefix] = {}
        self.empty = Prefix(self, (), grammar.start in grammar.nullable, grammar.start)

    def _past_empty(self, place: int) -> range:
        stop = place
        while self.next_symbol[stop] in self.grammar.nullable:
            stop += 1
        return range(place, stop + 1)

    def predict(self, wanted: frozenset[str]) -> tuple[dict[str, list[int]], frozenset[str]]:
        """For each symbol that can start one of these, the places after it. And the terminals among them."""
        if wanted not in self._predictions:
            after: dict[str, list[int]] = {symbol: [] for symbol in wanted}
            pending = list(wanted)
            for head in pending:
                for dot in (dot for first in self._firsts.get(head, ()) for dot in self.past_empty[first]):
                    if symbol := self.next_symbol[dot]:
                        pending += [] if symbol in after else [symbol]
                        after.setdefault(symbol, []).append(dot + 1)
            self._predictions[wanted] = after, self.grammar.terminals.intersection(after)
        return self._predictions[wanted]

    def prefix_with(self, items: frozenset[_Item], is_sentence: bool) -> Prefix:
        if (items, is_sentence) not in self._prefixes:
            if len(self._prefixes) > _MOST_REMEMBERED:
                for prefix in (self.empty, *self._prefixes.values()):
                    prefix._after.clear()
                self._prefixes.clear()
            self._prefixes[items, is_sentence] = Prefix(self, items, is_sentence)
        return self._prefixes[items, is_sentence]
