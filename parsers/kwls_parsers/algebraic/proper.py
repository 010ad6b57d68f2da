"""Makes a grammar proper: no empty rules, and none that is just one nonterminal.

What is taken out lives on in coefficients, so each of the author's derivations is still there exactly once.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from kwls_parsers.algebraic.series import Product, Series, Step
from kwls_parsers.grammar import Grammar, Rule


class Production(NamedTuple):
    """The derivations of the nonterminals in `body` are to follow `coefficient`."""

    head: str
    body: tuple[str, ...]
    coefficient: Product


class Proper:
    """A proper grammar in factored form: a production serves each of the `heads_above` its own head."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.productions: list[Production] = []
        self.units: dict[str, list[Production]] = defaultdict(list)
        """The productions of one nonterminal, by that nonterminal. They are not among `productions`."""
        self.empty = {head: Series() for head in grammar.useful_rules if head in grammar.nullable}
        """The derivations of the empty string."""
        self._heads_above: dict[str, dict[str, Series]] = {}
        # Longer than any of the author's names, and so unlike them all.
        self._piece_prefix = "_" * max(map(len, (*grammar.terminals, *grammar.useful_rules)), default=0)
        for head, indices in grammar.useful_rules.items():
            for index in indices:
                for piece, body, rule in self._pieces(index):
                    self._add(piece, body, rule, rule == grammar.shortest_rule[head])

    def heads_above(self, head: str) -> dict[str, Series]:
        """The nonterminals that derive just `head`, itself among them, each with the ways it does so."""
        if head not in self._heads_above:
            above = {head: Series(())}
            pending = [head]
            for below in pending:
                for unit in self.units.get(below, ()):
                    if unit.head not in above:
                        above[unit.head] = Series()
                        pending.append(unit.head)
                    above[unit.head].products.append((*unit.coefficient, above[below]))
            self._heads_above[head] = above
        return self._heads_above[head]

    def spell_out(self) -> tuple[Grammar, list[Product]]:
        """The proper grammar in plain form, and the coefficient of each of its rules."""
        rules, coefficients = [], []
        for head, body, coefficient in self.productions:
            for above, ways in self.heads_above(head).items():
                rules.append(Rule(above, body))
                coefficients.append((ways, *coefficient))
        return Grammar(tuple(rules), self.grammar.start, self.grammar.terminals), coefficients

    def _pieces(self, index: int) -> Iterator[tuple[str, tuple[str, ...], int | None]]:
        """Cut a rule with parts that can be empty into pairs, or it would have exponentially many forms."""
        rule = self.grammar.rules[index]
        body = rule.body
        if not self.grammar.nullable.isdisjoint(body):
            while len(body) > 2:
                piece = f"{self._piece_prefix}{index}.{len(body)}"
                if all(symbol in self.empty for symbol in body[-2:]):
                    self.empty[piece] = Series()
                yield piece, body[-2:], None
                body = (*body[:-2], piece)
        yield rule.head, body, index

    def _add(self, head: str, body: tuple[str, ...], rule: int | None, shortest: bool) -> None:
        empty = self.empty
        step = Step(rule, sum(symbol not in self.grammar.terminals for symbol in body))
        if all(symbol in empty for symbol in body):
            # Only the shortest rule is sure not to lead back to its head, as a first product must not.
            products = empty[head].products
            products.insert(0 if shortest else len(products), (step, *(empty[symbol] for symbol in body)))
        if body:
            self._keep(Production(head, body, (step,)))
        if len(body) == 2:
            left, right = body
            if left in empty:
                self._keep(Production(head, (right,), (step, empty[left])))
            if right in empty:
                self._keep(Production(head, (left,), (step._replace(swapped=True), empty[right])))

    def _keep(self, production: Production) -> None:
        if len(production.body) == 1 and production.body[0] not in self.grammar.terminals:
            self.units[production.body[0]].append(production)
        else:
            self.productions.append(production)
