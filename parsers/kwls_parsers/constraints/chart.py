"""Earley's chart, with empty rules after Aycock and Horspool, and right recursion after Leo.

A position and a number from the tables are packed into one int, so that the chart holds few objects:

- an item is where a rule began, and the place of its dot;
- a key is where a node began, and its symbol or, if its rule is unfinished, its place;
- a link is where the last symbol before a dot began, and the place of that dot.

Every item covers a token or more. Predictions and empty symbols come from the tables instead.
"""

from collections.abc import Container, Sequence

from kwls_parsers.constraints.forest import Forest, Way
from kwls_parsers.constraints.tables import COMPLETE, Tables
from kwls_parsers.engine import Budget, Token

_SKIPPED = -1
"""Stands for the link of a node that so far was reached only by a shortcut."""


class Chart:
    """Reads tokens for as long as a sentence could go on. Positions count from `start`."""

    def __init__(self, tables: Tables, tokens: Sequence[Token], start: int, budget: Budget | None) -> None:
        self._tables = tables
        self._bits = tables.place_bits
        self._mask = (1 << self._bits) - 1
        self._links: list[dict[int, int]] = [{}]
        self._more_links: dict[tuple[int, int], list[int]] = {}
        self._waiting: list[dict[int, list[int]]] = []
        self._predicted: list[dict[int, list[int]]] = []
        self._tops: dict[int, int | None] = {}
        self._shortcuts: dict[tuple[int, int], list[int]] = {}
        self.wanted: dict[int, list[int]] = {tables.start: []}
        """The symbols that can begin with the next token, if any, and the items that each would give."""
        lookahead = tables.lookahead(tokens[start]) if start < len(tokens) else None
        if lookahead is not None and tables.start not in lookahead.openings:
            self.wanted = {}
        while lookahead is not None and self.wanted:
            symbols = tuple(self.wanted)
            self._waiting.append(self.wanted)
            self._predicted.append(lookahead.predictions.get(symbols) or tables.predict(symbols, lookahead))
            index = start + len(self._waiting)
            terminals = lookahead.terminals
            lookahead = tables.lookahead(tokens[index]) if index < len(tokens) else None
            steps = self._advance(terminals, lookahead.openings if lookahead else range(len(tables.names)))
            if budget is not None:
                budget.spend(steps)
        self.length = len(self._waiting)

    def _advance(self, terminals: tuple[int, ...], ahead: Container[int]) -> int:
        """Build the nodes that end with the next token, and return the number of steps taken.

        `ahead` holds the symbols that can begin with the token after it.
        """
        bits, mask = self._bits, self._mask
        next_symbol, head, nullable = self._tables.next_symbol, self._tables.head, self._tables.nullable
        always_empty = self._tables.always_empty
        position = len(self._waiting)
        links: dict[int, int] = {}
        wanted: dict[int, list[int]] = {}
        finished = [(position - 1) << bits | terminal for terminal in terminals]
        steps = 0
        for child in finished:
            symbol = child & mask
            origin = child - symbol
            items = self._waiting[child >> bits].get(symbol)
            places = self._predicted[child >> bits].get(symbol, ())
            if items is None:
                items = [origin | place for place in places]
            elif places:
                items = items + [origin | place for place in places]
            elif len(items) == 1 and (next_symbol[items[0] & mask] == COMPLETE or always_empty):
                top = self._top(child)
                if top is not None and top != child:
                    self._shortcuts.setdefault((position, top), []).append(child)
                    if top not in links:
                        links[top] = _SKIPPED
                        finished.append(top)
                    continue
            steps += len(items)
            for item in items:
                middle = origin
                while True:
                    place = item & mask
                    following = next_symbol[place]
                    if following == COMPLETE:
                        key = item - place + head[place]
                    elif following in ahead or following in nullable:
                        key = item
                    else:
                        break
                    if key in links:
                        self._more_links.setdefault((position, key), []).append(middle | place)
                        break
                    links[key] = middle | place
                    if following == COMPLETE:
                        finished.append(key)
                        break
                    item += 1
                    if following in wanted:
                        wanted[following].append(item)
                    elif following in ahead:
                        wanted[following] = [item]
                    if following not in nullable:
                        break
                    middle = position << bits
        self._links.append(links)
        self.wanted = wanted
        return steps + len(finished)

    def _forced_step(self, key: int) -> tuple[int, int] | None:
        """If just one rule can use a finished symbol, and ends with it: its item and the key of its head."""
        position, symbol = key >> self._bits, key & self._mask
        items = self._waiting[position].get(symbol, [])
        places = self._predicted[position].get(symbol, [])
        if position == 0 or len(items) + len(places) != 1:
            return None
        item = items[0] if items else key - symbol + places[0]
        place = end = item & self._mask
        while self._tables.next_symbol[end] in self._tables.always_empty:
            end += 1
        if self._tables.next_symbol[end] != COMPLETE:
            return None
        return item, item - place + self._tables.head[place]

    def _top(self, key: int) -> int | None:
        """Of the forced steps from a finished symbol, where the last one that adds tokens starts.

        Only something longer can use that node, so it is on no cycle, and any of its links may come first.
        """
        path = []
        while key not in self._tops:
            step = self._forced_step(key)
            if step is None:
                self._tops[key] = None
            else:
                path.append(key)
                key = step[1]
        top = self._tops[key]
        for below in reversed(path):
            if top is None and below >> self._bits != key >> self._bits:
                top = below
            self._tops[below] = top
            key = below
        return top

    def _restore_skipped(self, position: int, key: int) -> None:
        """Take the forced steps from a symbol, up to a node that the chart already has."""
        links = self._links[position]
        while step := self._forced_step(key):
            item, parent = step
            middle = key & ~self._mask
            while key != parent:
                place = item & self._mask
                key = parent if self._tables.next_symbol[place] == COMPLETE else item
                if key in links:
                    self._more_links.setdefault((position, key), []).append(middle | place)
                    return
                links[key] = middle | place
                item, middle = item + 1, position << self._bits

    def forest(self) -> Forest:
        """The trees of all the tokens that were read."""
        start = self._tables.start
        found = start in (self._links[-1] if self.length else self._tables.nullable)
        return Forest((self.length, start) if found else None, self._ways)

    def _ways(self, node: tuple[int, int]) -> list[Way]:
        """A node is where it stops and its key. Empty nodes are alike everywhere, so all stop at 0."""
        stop, key = node
        tables = self._tables
        if stop == 0:
            if key >= len(tables.names):
                return [self._way(0, 0, key)]
            return [(rule, tuple((0, symbol) for symbol in body)) for rule, body in tables.empty_rules[key]]
        for bottom in self._shortcuts.pop(node, ()):
            self._restore_skipped(stop, bottom)
        origin = key >> self._bits
        link = self._links[stop][key]
        ways = [] if link == _SKIPPED else [self._way(origin, stop, link)]
        if node in self._more_links:
            ways += [self._way(origin, stop, link) for link in self._more_links[node]]
        return ways

    def _way(self, origin: int, stop: int, link: int) -> Way:
        tables = self._tables
        next_symbol = tables.next_symbol
        middle, place = link >> self._bits, link & self._mask
        parts: tuple[tuple[int, int], ...] = ()
        if next_symbol[place - 2] != COMPLETE:
            parts = ((0, place - 1) if middle == origin else (middle, origin << self._bits | place - 1),)
        symbol = next_symbol[place - 1]
        if symbol >= tables.terminal_count:
            parts += ((0, symbol) if middle == stop else (stop, link - place + symbol),)
        return tables.rule[place] if next_symbol[place] == COMPLETE else None, parts
