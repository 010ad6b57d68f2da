"""The rules that the beginning of an expression may be in, and the shortest way to finish each.

This is Earley's recogniser. Unlike the engines, it keeps its items, since the rules say what a name does.
"""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from kwls_parsers import Budget, Grammar, Token

_STEPS = 300_000


class Item(NamedTuple):
    """A rule that began at the token `origin`, and has got past `dot` of its symbols."""

    rule: int
    dot: int
    origin: int


class Unfinished:
    """Raises LimitExceeded."""

    def __init__(self, grammar: Grammar, tokens: Sequence[Token]) -> None:
        self._grammar = grammar
        self._budget = Budget(_STEPS)
        self._columns: list[dict[str, list[Item]]] = []
        self.is_sentence = False
        self._add_column(Item(rule, 0, 0) for rule in grammar.useful_rules.get(grammar.start, ()))
        for token in tokens:
            terminals = [token] if isinstance(token, str) else sorted(token)
            self._add_column([_advanced(item) for each in terminals for item in self.waiting_for(each)])

    def waiting_for(self, symbol: str) -> list[Item]:
        """The items that can take this symbol next."""
        return self._columns[-1].get(symbol, [])

    def ending(self, items: Iterable[Item] | None = None) -> tuple[str, ...] | None:
        """The fewest terminals that make a sentence: by way of one of these waiting items, if given."""
        grammar = self._grammar
        if items is None:
            if self.is_sentence:
                return ()
            items = (
                item
                for each in self._columns[-1]
                if each in grammar.terminals
                for item in self.waiting_for(each)
            )
        pending = [self._finished((), item) for item in items]
        heapify(pending)
        seen = set()
        while pending:
            _, terminals, head, origin = heappop(pending)
            if (head, origin) == (grammar.start, 0):
                return terminals
            if (head, origin) not in seen:
                seen.add((head, origin))
                for outer in self._columns[origin].get(head, ()):
                    heappush(pending, self._finished(terminals, _advanced(outer)))
        return None

    def _finished(self, terminals: tuple[str, ...], item: Item) -> tuple[int, tuple[str, ...], str, int]:
        rule = self._grammar.rules[item.rule]
        terminals += self._grammar.shortest_sentence(rule.body[item.dot :])
        return len(terminals), terminals, rule.head, item.origin

    def _add_column(self, first: Iterable[Item]) -> None:
        grammar, here = self._grammar, len(self._columns)
        waiting: dict[str, list[Item]] = {}
        self._columns.append(waiting)
        self.is_sentence = False
        pending, seen = [*first], set()
        for item in pending:
            if item in seen:
                continue
            seen.add(item)
            rule, new = grammar.rules[item.rule], list[Item]()
            if item.dot == len(rule.body):
                self.is_sentence |= (rule.head, item.origin) == (grammar.start, 0)
                new += map(_advanced, self._columns[item.origin].get(rule.head, ()))
            else:
                symbol = rule.body[item.dot]
                if symbol not in waiting:
                    new += (Item(each, 0, here) for each in grammar.useful_rules.get(symbol, ()))
                waiting.setdefault(symbol, []).append(item)
                new += [_advanced(item)] if symbol in grammar.nullable else []
            self._budget.spend(len(new))
            pending += new


def _advanced(item: Item) -> Item:
    return Item(item.rule, item.dot + 1, item.origin)
