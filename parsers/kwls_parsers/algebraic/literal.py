"""The parsing polynomial as the paper writes it. It is exponentially large, and serves as an oracle."""

from collections.abc import Iterable, Sequence, Set
from functools import reduce
from typing import NamedTuple, TypeAlias

from kwls_parsers.engine import UnsuitableGrammar
from kwls_parsers.grammar import Grammar


class Letter(NamedTuple):
    """A symbol or its left inverse, with the rules of a leftmost derivation."""

    symbol: str
    inverse: bool = False
    rules: tuple[int, ...] = ()


Term: TypeAlias = tuple[Letter, ...]
Polynomial: TypeAlias = set[Term]


class Coalesced(NamedTuple):
    """An element of the free half-group, as (symbol, inverse) pairs, and a sequence of rules."""

    word: tuple[tuple[str, bool], ...]
    rules: tuple[int, ...]

    def times(self, other: "Coalesced") -> "Coalesced":
        word = list(self.word)
        for symbol, inverse in other.word:
            if not inverse and word and word[-1] == (symbol, True):
                word.pop()
            else:
                word.append((symbol, inverse))
        return Coalesced(tuple(word), self.rules + other.rules)


_ONE = Coalesced((), ())


def multiply(factors: Iterable[Polynomial]) -> Polynomial:
    terms: Polynomial = {()}
    for factor in factors:
        terms = {left + right for left in terms for right in factor}
    return terms


def coalesce(polynomial: Polynomial) -> set[Coalesced]:
    """The paper's delta."""
    return {
        reduce(Coalesced.times, (Coalesced((letter[:2],), letter.rules) for letter in term), _ONE)
        for term in polynomial
    }


class Literal:
    """`bottom_up` and `top_down` are the paper's V1 and V2. They may overlap, and must leave nothing out."""

    def __init__(self, grammar: Grammar, bottom_up: Set[str], top_down: Set[str]) -> None:
        for rule in grammar.rules:
            if len(rule.body) < 2 and grammar.terminals.isdisjoint(rule.body):
                raise UnsuitableGrammar(f"`{rule}` is not allowed in a proper grammar")
            if rule.body[0] not in bottom_up and rule.body[0] not in top_down:
                raise ValueError(f"the division leaves out {rule.body[0]}")
        self._grammar, self._bottom_up = grammar, bottom_up
        self.predictions: Polynomial = {()} | {
            (Letter(rule.head, rules=(index,)), *_inverse(rule.body))
            for index, rule in enumerate(grammar.rules)
            if rule.body[0] in top_down
        }
        """The paper's p."""

    def grow(self, polynomial: Polynomial) -> Polynomial:
        """The paper's g."""
        return {grown for term in polynomial for grown in multiply(map(self._grow_letter, term))}

    def factor(self, token: str, power: int) -> Polynomial:
        """One token's share of the parsing polynomial: g^power (p^power token)."""
        polynomial = multiply([*[self.predictions] * power, {(Letter(token),)}])
        for _ in range(power):
            polynomial = self.grow(polynomial)
        return polynomial

    def leftmost_derivations(self, tokens: Sequence[str]) -> set[tuple[int, ...]]:
        """Since delta is a homomorphism, it can be applied factor by factor.

        The proof of Lemma III shows that only terms of one symbol followed by inverses can count.
        """
        terms = {Coalesced(((self._grammar.start, True),), ())}
        for position, token in enumerate(tokens):
            factor = [
                term
                for term in coalesce(self.factor(token, len(tokens) - position))
                if all(inverse for _, inverse in term.word[1:])
            ]
            products = (left.times(right) for left in terms for right in factor)
            terms = {term for term in products if all(inverse for _, inverse in term.word)}
        return {term.rules for term in terms if not term.word}

    def _grow_letter(self, letter: Letter) -> Polynomial:
        if letter.inverse or letter.symbol not in self._bottom_up:
            return {(letter,)}
        return {(letter,)} | {
            (Letter(rule.head, rules=(index, *letter.rules)), *_inverse(rule.body[1:]))
            for index, rule in enumerate(self._grammar.rules)
            if rule.body[0] == letter.symbol
        }


def _inverse(symbols: tuple[str, ...]) -> Term:
    return tuple(Letter(symbol, inverse=True) for symbol in reversed(symbols))
