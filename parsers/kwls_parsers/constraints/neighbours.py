"""The contexts in which each nonterminal can occur (section 5.2 of the paper)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from kwls_parsers.constraints.terms import Symbols
from kwls_parsers.grammar import Grammar, Rule

__all__ = ["Neighbours", "allowed_contexts"]


class Neighbours(NamedTuple):
    """A string that is shorter than was asked for reaches the edge of the sentence."""

    left: frozenset[Symbols]
    right: frozenset[Symbols]


def allowed_contexts(grammar: Grammar, length: int) -> dict[str, Neighbours]:
    """For each nonterminal in use, the `length` symbols that a slice across a tree can have on each side."""
    rules = [grammar.rules[index] for indexes in grammar.useful_rules.values() for index in indexes]
    right = _following(rules, grammar.start, length)
    mirrored = _following([Rule(rule.head, rule.body[::-1]) for rule in rules], grammar.start, length)
    return {
        name: Neighbours(frozenset(string[::-1] for string in mirrored[name]), frozenset(right[name]))
        for name in grammar.useful_rules
    }


def _following(rules: list[Rule], start: str, length: int) -> dict[str, set[Symbols]]:
    def join(fronts: Iterable[Symbols], backs: set[Symbols]) -> set[Symbols]:
        return {(front + back)[:length] for front in fronts for back in backs}

    beginnings: dict[str, set[Symbols]] = {
        symbol: {(symbol,)[:length]} for rule in rules for symbol in (rule.head, *rule.body)
    }
    following: dict[str, set[Symbols]] = defaultdict(set, {start: {()}})
    known, found = -1, 0
    while known < found:
        for rule in rules:
            rest: set[Symbols] = {()}
            for symbol in reversed(rule.body):
                following[symbol] |= join(rest, following[rule.head])
                rest = join(beginnings[symbol], rest)
            beginnings[rule.head] |= rest
        known, found = found, sum(map(len, (*beginnings.values(), *following.values())))
    return following
