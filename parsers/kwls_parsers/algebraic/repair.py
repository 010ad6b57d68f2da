"""The cheapest edits that make a sentence: the parsing polynomial over the lowest-cost semiring.

A token's factor holds itself for nothing, and any other terminal or none at a price. Any debt can be written
off at the price of inserting its shortest sentence. Since a sum is a minimum, a term can be dropped once it
costs more than a bound. The bound is raised until the start symbol survives.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Literal, NamedTuple, TypeAlias

from attrs import frozen

from kwls_parsers.algebraic.shared import choices
from kwls_parsers.engine import Budget, Token
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.candidates import shortest_totals
from kwls_parsers.precedence.neighbours import Neighbours

Kind: TypeAlias = Literal["insert", "delete", "replace"]


@frozen
class Edit:
    """`index` counts the original tokens. An insertion goes before it. A deletion has no terminal."""

    index: int
    kind: Kind
    terminal: str | None


@frozen
class Repair:
    """The edits run from left to right."""

    edits: tuple[Edit, ...]
    cost: int


# A price is one int with these fields, so that adding and comparing prices also settles ties.
# The lowest field is for the order in which the grammar names its terminals.
_COST, _TOO_EARLY, _LOSS, _DISTANCE = (1 << shift for shift in (128, 96, 64, 32))
_UNAFFORDABLE = _COST << 64
_LOSSES: dict[Kind, int] = {"insert": 0, "delete": 1, "replace": 2}

_Trail: TypeAlias = tuple[()] | tuple["_Trail", "_Trail"] | tuple["_Trail", int, Kind, str | None]
"""No edits, two trails in a row, or a trail and one edit, which may insert a whole nonterminal."""

_Term: TypeAlias = tuple[int, int, int, _Trail]
"""The price of the whole text so far, the debt, the position at which its head began, and the edits since."""


class _Debt(NamedTuple):
    """All that the rules of `head` may still owe after one beginning. Each way on leads to another debt."""

    head: str | None
    paid: bool
    terminals: tuple[tuple[frozenset[str], str, int], ...]
    """Terminals that lead to the same debt, and the one to use in an edit."""
    nonterminals: tuple[tuple[str, int], ...]


class Repairer:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._neighbours = Neighbours(grammar)
        self._last = self._neighbours.last(grammar.start)
        named = dict.fromkeys(symbol for rule in grammar.rules for symbol in rule.body)
        ranks = {symbol: rank for rank, symbol in enumerate(named) if symbol in grammar.terminals}
        self._ranks = shortest_totals(grammar, ranks)
        self._lengths = shortest_totals(grammar, dict.fromkeys(ranks, 1))
        numbers: dict[_Debt, int] = {}
        self._whole = self._merge(None, [(grammar.start,)], numbers)
        self._fresh = {
            head: self._merge(head, [grammar.rules[index].body for index in indices], numbers)
            for head, indices in grammar.useful_rules.items()
        }
        self._debts = list(numbers)

    def _merge(self, head: str | None, bodies: list[tuple[str, ...]], numbers: dict[_Debt, int]) -> int:
        """Share the beginnings and the ends of the bodies, and return the debt for all of them."""
        tree: list[dict[str, int]] = [{}]
        ends = set()
        for body in bodies:
            node = 0
            for symbol in body:
                node = tree[node].setdefault(symbol, len(tree))
                if node == len(tree):
                    tree.append({})
            ends.add(node)
        debts: dict[int, int] = {}
        for node in reversed(range(len(tree))):
            groups: dict[int, list[str]] = defaultdict(list)
            nonterminals = []
            for symbol, child in tree[node].items():
                if symbol in self._grammar.terminals:
                    groups[debts[child]].append(symbol)
                else:
                    nonterminals.append((symbol, debts[child]))
            terminals = tuple(
                (frozenset(group), min(group, key=self._ranks.__getitem__), debt)
                for debt, group in groups.items()
            )
            debt = _Debt(head, node in ends, terminals, tuple(nonterminals))
            debts[node] = numbers.setdefault(debt, len(numbers))
        return debts[0]

    def repair(self, tokens: Sequence[Token], wrong: int, costs: dict[Kind, int], budget: Budget) -> Repair:
        """`wrong` is the index of the first wrong token. The grammar must have a sentence."""
        budget.spend(len(tokens))
        words = [self._grammar.terminals.intersection(choices(token)) for token in tokens]
        prices = [
            {
                kind: cost * _COST
                + (index < wrong) * _TOO_EARLY
                + _LOSSES[kind] * _LOSS
                + abs(index - wrong) * _DISTANCE
                for kind, cost in costs.items()
            }
            for index in range(len(tokens) + 1)
        ]
        cheapest = min(costs.values()) * _COST
        ahead = [edits * cheapest for edits in self._edits_ahead(words)]
        bounds = _bounds(max(ahead[0], cheapest), cheapest)
        while True:
            bound = next(bounds)
            if found := self._multiply(words, prices, [bound - least for least in ahead], budget):
                return Repair(tuple(self._edits(found[1], budget)), found[0] // _COST)

    def ending(self, tokens: Sequence[Token], budget: Budget) -> tuple[str, ...] | None:
        """The repair that may only add to the end."""
        words = [self._grammar.terminals.intersection(choices(token)) for token in tokens]
        barred = dict.fromkeys(_LOSSES, _UNAFFORDABLE)
        prices = [barred] * len(tokens) + [barred.copy()]
        prices[-1]["insert"] = _COST
        found = self._multiply(words, prices, [_UNAFFORDABLE - 1] * len(prices), budget)
        return found and tuple(edit.terminal for edit in self._edits(found[1], budget) if edit.terminal)

    def _edits_ahead(self, words: list[frozenset[str]]) -> list[int]:
        """From each position on, the edits that can't be avoided: one for each pair of bad neighbours."""
        may_follow = self._neighbours.may_follow
        needed = [0] * (len(words) + 2)
        for index in reversed(range(len(words))):
            if index + 1 == len(words):
                fits = not self._last.isdisjoint(words[index])
            else:
                fits = any(may_follow(left, right) for left in words[index] for right in words[index + 1])
            needed[index] = max(needed[index + 1] + (not words[index]), needed[index + 2] + (not fits))
        return needed[:-1]

    def _multiply(
        self, words: list[frozenset[str]], prices: list[dict[Kind, int]], limits: list[int], budget: Budget
    ) -> tuple[int, _Trail] | None:
        """The cheapest repair whose price, at each position, is within the limit there."""
        debts, ranks, lengths = self._debts, self._ranks, self._lengths
        owing: list[dict[str, list[_Term]]] = []
        arriving: list[_Term] = [(0, self._whole, 0, ())]
        for position, limit in enumerate(limits):
            insert, delete, replace = (prices[position][kind] for kind in ("insert", "delete", "replace"))
            at_end = position == len(words)
            word, next_limit = (frozenset(), -1) if at_end else (words[position], limits[position + 1])
            owing.append({})
            sums = _CheapestFirst(arriving, limit)
            arriving = []
            settled = set()
            for price, debt, origin, trail in sums:
                head, paid, terminals, nonterminals = debts[debt]
                steps = 1 + len(terminals) + len(nonterminals)
                if paid and head is None:
                    if at_end:
                        return price, trail
                elif paid and head is not None and origin < position and (head, origin) not in settled:
                    settled.add((head, origin))
                    debtors = owing[origin][head]
                    # The first debtor is the cheapest, and its price is the one that this term set out with.
                    own = price - debtors[0][0]
                    for before, rest, began, earlier in debtors:
                        if before + own > limit:
                            break
                        steps += 1
                        sums.add(before + own, rest, began, (earlier, trail))
                for symbol, rest in nonterminals:
                    if symbol not in owing[position]:
                        owing[position][symbol] = []
                        sums.add(price, self._fresh[symbol], position, ())
                    owing[position][symbol].append((price, rest, origin, trail))
                    if (total := price + lengths[symbol] * insert + ranks[symbol]) <= limit:
                        sums.add(total, rest, origin, (trail, position, "insert", symbol))
                for group, symbol, rest in terminals:
                    if (total := price + insert + ranks[symbol]) <= limit:
                        sums.add(total, rest, origin, (trail, position, "insert", symbol))
                    if not group.isdisjoint(word):
                        arriving.append((price, rest, origin, trail))
                    elif (total := price + replace + ranks[symbol]) <= next_limit:
                        arriving.append((total, rest, origin, (trail, position, "replace", symbol)))
                # A token is deleted just before a terminal, or at the very end.
                if (terminals or head is None) and price + delete <= next_limit:
                    arriving.append((price + delete, debt, origin, (trail, position, "delete", None)))
                budget.spend(steps)
            if not arriving:
                break
        return None

    def _edits(self, trail: _Trail, budget: Budget) -> Iterator[Edit]:
        backwards = []
        pending = [trail]
        while pending:
            part = pending.pop()
            if len(part) == 2:
                pending += part
            elif len(part) == 4:
                pending.append(part[0])
                backwards.append(part[1:])
        for index, kind, symbol in reversed(backwards):
            if symbol is None:
                yield Edit(index, kind, None)
            else:
                budget.spend(self._lengths[symbol])
                yield from (
                    Edit(index, kind, terminal) for terminal in self._grammar.shortest_sentence([symbol])
                )


def _bounds(least: int, step: int) -> Iterator[int]:
    """Ever higher prices. At first they rule out edits before the first wrong token, which are rare."""
    for slack in (0, 1, 2):
        yield least + slack * step + _TOO_EARLY - 1
        yield least + slack * step + _COST - 1
    for power in count(2):
        yield least + (step << power) + _COST - 1


class _CheapestFirst:
    """The sum of the terms at one position. Of equal terms only the cheapest is left, and given out once."""

    def __init__(self, terms: list[_Term], limit: int) -> None:
        self._limit = limit
        self._best: dict[tuple[int, int], tuple[int, _Trail]] = {}
        self._heap: list[tuple[int, int, int]] = []
        for term in terms:
            self.add(*term)

    def add(self, price: int, debt: int, origin: int, trail: _Trail) -> None:
        known = self._best.get((debt, origin))
        if price <= self._limit if known is None else price < known[0]:
            self._best[debt, origin] = price, trail
            heappush(self._heap, (price, debt, origin))

    def __iter__(self) -> Iterator[_Term]:
        while self._heap:
            price, debt, origin = heappop(self._heap)
            best, trail = self._best[debt, origin]
            if price == best:
                yield price, debt, origin, trail
