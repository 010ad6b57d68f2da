"""Looks for a complete sentence that a given terminal can continue."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import islice
from typing import TypeAlias

from kwls_parsers.engine import Engine
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.neighbours import Neighbours

_CANDIDATES = 600
_CANDIDATES_PER_USE = 20
_LONGEST_CANDIDATE = 60

_Place: TypeAlias = tuple[str, tuple[str, ...]]
"""A nonterminal, and the symbols from its beginning up to some place within it."""


def continuation(
    grammar: Grammar,
    terminal: str,
    make_engine: Callable[[Grammar], Engine],
    neighbours: Neighbours | None = None,
) -> tuple[str, ...] | None:
    """A short sentence which, with `terminal` after it, begins a sentence too.

    What is returned is always right. The question is undecidable, so None may also mean that the search
    gave up. Pass the grammar's `neighbours` to share them between calls. `make_engine` is called only if
    they leave the matter open.
    """
    neighbours = neighbours or Neighbours(grammar)
    if grammar.start in grammar.nullable and terminal in neighbours.first(grammar.start):
        return ()
    endings = {last for last in neighbours.last(grammar.start) if neighbours.may_follow(last, terminal)}
    if not endings:
        return None
    engine = make_engine(grammar)
    for candidate in _Search(grammar).texts_before(terminal):
        if candidate and candidate[-1] in endings:
            # The terminal can follow a candidate by construction. What is open is whether that is complete.
            reading = engine.read(candidate)
            if reading.stop == len(candidate) and reading.derivation is not None:
                return candidate
    return None


def shortest_totals(grammar: Grammar, weights: Mapping[str, int]) -> dict[str, int]:
    """For each symbol, the sum of the weights of the terminals in its shortest sentence."""
    totals = dict(weights)
    for head, index in grammar.shortest_rule.items():
        totals[head] = sum(totals[symbol] for symbol in grammar.rules[index].body)
    return totals


class _Search:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._lengths = shortest_totals(grammar, dict.fromkeys(grammar.terminals, 1))
        self._bodies = {
            head: [grammar.rules[index].body for index in rules]
            for head, rules in grammar.useful_rules.items()
        }
        self._uses: dict[str, list[_Place]] = defaultdict(list)
        for head, bodies in self._bodies.items():
            for body in bodies:
                for place, symbol in enumerate(body):
                    self._uses[symbol].append((head, body[:place]))
        self._lead_ins = self._shortest_lead_ins()

    def texts_before(self, terminal: str) -> list[tuple[str, ...]]:
        """Some beginnings of sentences that go on with `terminal`, shortest first."""
        uses = self._uses[terminal]
        texts: dict[tuple[str, ...], None] = {}
        for use in uses:
            share = max(_CANDIDATES // len(uses), _CANDIDATES_PER_USE)
            for head, symbols in islice(self._variations(use), share):
                before = self._lead_ins[head] + symbols
                if self._length(before) <= _LONGEST_CANDIDATE:
                    texts[self._grammar.shortest_sentence(before)] = None
        return sorted(texts, key=len)

    def _variations(self, use: _Place) -> Iterator[_Place]:
        yield use
        queue, seen = [use], {use}
        for place in queue:
            for varied in self._vary(*place):
                if varied not in seen:
                    seen.add(varied)
                    queue.append(varied)
                    yield varied

    def _vary(self, head: str, symbols: tuple[str, ...]) -> Iterator[_Place]:
        """Choose what stands around the head, or a rule for one of the symbols."""
        for parent, before in self._uses[head]:
            yield parent, before + symbols
        for place, symbol in enumerate(symbols):
            for body in self._bodies.get(symbol, ()):
                yield head, symbols[:place] + body + symbols[place + 1 :]

    def _shortest_lead_ins(self) -> dict[str, tuple[str, ...]]:
        """For each nonterminal, the symbols of the shortest way to it from the beginning of a sentence."""
        found: dict[str, tuple[str, ...]] = {}
        ready: list[tuple[int, str, tuple[str, ...]]] = [(0, self._grammar.start, ())]
        while ready:
            length, head, before = heappop(ready)
            if head in found:
                continue
            found[head] = before
            for body in self._bodies[head]:
                for place, symbol in enumerate(body):
                    if symbol in self._bodies and symbol not in found:
                        heappush(ready, (length + self._length(body[:place]), symbol, before + body[:place]))
        return found

    def _length(self, symbols: tuple[str, ...]) -> int:
        return sum(self._lengths[symbol] for symbol in symbols)
