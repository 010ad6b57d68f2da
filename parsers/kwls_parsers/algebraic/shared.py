"""The parsing polynomial with dead terms dropped and equal ones shared, in cubic time.

A live term is a symbol followed by inverses: what is being built, and what it still owes. The paper copies
the debts of all enclosing rules into each term. Here a term holds those of one rule, and the position at
which that began, where the enclosing terms are found. So there are only linearly many at each position.
"""

from collections import defaultdict
from collections.abc import Sequence, Set
from typing import NamedTuple, TypeAlias

from kwls_parsers.algebraic.proper import Proper
from kwls_parsers.algebraic.series import Product, Series
from kwls_parsers.engine import Budget, Token
from kwls_parsers.precedence.bits import closure, columns

_Entry: TypeAlias = tuple[int, int, Product]
"""The number of a production's head, the word that it starts out as, and its coefficient."""


class _Word(NamedTuple):
    """An element of the half-group: `head` times inverses. Cancelling the last, of `owed`, leaves `rest`."""

    head: str
    owed: str | None
    rest: int


class _Column(NamedTuple):
    """The terms at one position."""

    owing: dict[str, list[tuple[int, int, Series]]]
    """By the symbol owed: the word that would be left, where the term began, and its coefficient."""
    wanted: int
    """The bits of the symbols with which something owed can begin. A term for any other is dead."""


class Outcome(NamedTuple):
    """The product of as many tokens as leave it nonzero."""

    stop: int
    coefficient: Series | None
    """That of the start symbol."""
    wanted: int


def choices(token: Token) -> Sequence[str]:
    return (token,) if isinstance(token, str) else sorted(token)


class Shared:
    """Productions that begin with a symbol of `top_down` go into p, and all others into g."""

    def __init__(self, proper: Proper, top_down: Set[str]) -> None:
        self._proper = proper
        every = [*proper.productions, *(unit for units in proper.units.values() for unit in units)]
        self._terminals = sorted(proper.grammar.terminals)
        named = (symbol for head, body, _ in every for symbol in (head, body[0]))
        symbols = dict.fromkeys((*self._terminals, *proper.grammar.useful_rules, *proper.empty, *named))
        self._numbers = {symbol: number for number, symbol in enumerate(symbols)}
        begins = [0] * len(symbols)
        for head, body, _ in every:
            begins[self._numbers[head]] |= 1 << self._numbers[body[0]]
        self._beginnings = dict(zip(symbols, closure(begins), strict=True))

        words: dict[_Word, int] = {}
        self._growths: dict[str, list[_Entry]] = defaultdict(list)
        self._predictions: dict[str, list[_Entry]] = defaultdict(list)
        for head, body, coefficient in proper.productions:
            word = words.setdefault(_Word(head, None, 0), len(words))
            for symbol in reversed(body[1:]):
                word = words.setdefault(_Word(head, symbol, word), len(words))
            entries = self._predictions if body[0] in top_down else self._growths
            entries[body[0]].append((self._numbers[head], word, coefficient))
        self._words = list(words)

    def terminals(self, wanted: int) -> frozenset[str]:
        mask = (1 << len(self._terminals)) - 1
        return frozenset(self._terminals[number] for number in columns(wanted & mask))

    def multiply(self, tokens: Sequence[Token], start: int, budget: Budget) -> Outcome:
        grammar = self._proper.grammar
        coefficient = self._proper.empty.get(grammar.start)
        table = [self._column({}, self._beginnings.get(grammar.start, 0), 0, budget)]
        for position in range(start, len(tokens)):
            terminals = [
                terminal
                for terminal in choices(tokens[position])
                if terminal in grammar.terminals and table[-1].wanted >> self._numbers[terminal] & 1
            ]
            if not terminals:
                break
            coefficient = self._times(table, terminals, budget)
        return Outcome(start + len(table) - 1, coefficient, table[-1].wanted)

    def _times(self, table: list[_Column], terminals: list[str], budget: Budget) -> Series | None:
        """Add the column for one more token, and return the coefficient of the start symbol there."""
        terms: dict[tuple[int, int], Series] = {}
        settled: dict[tuple[str, int], Series] = {}
        owing: dict[str, list[tuple[int, int, Series]]] = defaultdict(list)
        # Symbols that owe nothing, and so can pay a debt or grow: (symbol, where it began, coefficient).
        pending: list[tuple[str, int, Product]] = [(terminal, len(table) - 1, ()) for terminal in terminals]

        def add(word: int, origin: int, product: Product) -> None:
            if (word, origin) in terms:
                terms[word, origin].products.append(product)
                return
            series = terms[word, origin] = Series(product)
            head, owed, rest = self._words[word]
            if owed is not None:
                owing[owed].append((rest, origin, series))
                return
            heads = self._proper.heads_above(head)
            budget.spend(len(heads))
            for above, ways in heads.items():
                if (above, origin) in settled:
                    settled[above, origin].products.append((ways, series))
                elif table[origin].wanted >> self._numbers[above] & 1:
                    settled[above, origin] = Series((ways, series))
                    pending.append((above, origin, (settled[above, origin],)))

        for symbol, began, factor in pending:
            debtors, growths = table[began].owing.get(symbol, ()), self._growths.get(symbol, ())
            # Each debtor leaves a product in memory, which makes it the dearest step.
            budget.spend(1 + 2 * len(debtors) + len(growths))
            for word, origin, series in debtors:
                add(word, origin, (series, *factor))
            wanted = table[began].wanted
            for number, word, coefficient in growths:
                if wanted >> number & 1:
                    add(word, began, coefficient + factor)
        table.append(self._column(owing, 0, len(table), budget))
        return settled.get((self._proper.grammar.start, 0))

    def _column(
        self, owing: dict[str, list[tuple[int, int, Series]]], wanted: int, position: int, budget: Budget
    ) -> _Column:
        """Work out what is wanted, and multiply by those terms of p that can supply it."""
        for symbol in owing:
            wanted |= self._beginnings[symbol]
        for symbol, predictions in self._predictions.items():
            budget.spend(len(predictions))
            for number, word, coefficient in predictions:
                if wanted >> number & 1:
                    owing.setdefault(symbol, []).append((word, position, Series(coefficient)))
        return _Column(owing, wanted)
