"""The choice of engine changes speed and nothing else: each must agree with brute force."""

import math
from collections import Counter, defaultdict
from contextlib import suppress
from functools import cache, cached_property
from random import Random

import pytest

from kwls_parsers import UnsuitableGrammar
from kwls_parsers.algebraic import Algebraic
from kwls_parsers.constraints import Earley
from kwls_parsers.lr import LR
from kwls_parsers.precedence import Precedence
from tests.parsers import brute_force
from tests.parsers.operator_grammars import random_operator_grammar, random_sentence


def engines_for(grammar):
    engines = [Earley(grammar), Algebraic(grammar)]
    for make in (LR, Precedence):
        with suppress(UnsuitableGrammar):
            engines.append(make(grammar))
    return engines


def count_and_trees(engine, word):
    """None from an engine that only ever finds one tree."""
    if isinstance(engine, Earley):
        forest = engine.forest(word)
        return forest.count(), forest.derivations()
    if isinstance(engine, Algebraic):
        return engine.count(word), engine.derivations(word)
    return None


def ways_on(grammar, word):
    """Each (size, terminal) such that some sentence begins with `word[:size]` and that terminal.

    Listing all sentences would be too slow for an operator grammar. So a symbol leads from a place in the
    word to a later one, or to such a pair, after which anything goes.
    """
    leads = defaultdict(set)
    for terminal in grammar.terminals:
        for place in range(len(word) + 1):
            leads[terminal, place].add((place, terminal))
            if word[place : place + 1] == (terminal,):
                leads[terminal, place].add(place + 1)
    rules = [grammar.rules[index] for indices in grammar.useful_rules.values() for index in indices]
    for place in reversed(range(len(word) + 1)):
        growing = True
        while growing:
            growing = False
            for rule in reversed(rules):
                ends = {place}
                for symbol in rule.body:
                    ends = {to for at in ends for to in (leads[symbol, at] if isinstance(at, int) else [at])}
                growing |= not ends <= leads[rule.head, place]
                leads[rule.head, place] |= ends
    return {end for end in leads[grammar.start, 0] if isinstance(end, tuple)}


def all_splits(grammar, word):
    """As `brute_force.derivations`, but quick enough for longer words. No empty rules and no cycles."""

    @cache
    def of_body(body, part):
        if len(body) > 1:
            return [
                first + rest
                for cut in range(1, len(part))
                for first in of_body(body[:1], part[:cut])
                for rest in of_body(body[1:], part[cut:])
            ]
        if body[0] in grammar.terminals:
            return [()] if body == part else []
        return [
            (*children, index)
            for index, rule in enumerate(grammar.rules)
            if rule.head == body[0]
            for children in of_body(rule.body, part)
        ]

    return set(of_body((grammar.start,), word))


class Oracle:
    def __init__(self, grammar):
        self.grammar = grammar
        self.trees = cache(self._trees)

    def _trees(self, word):
        """The trees without a cycle, and the number of all trees."""
        simple = not self.looping and all(rule.body for rule in self.grammar.rules)
        trees = (all_splits if simple else brute_force.derivations)(self.grammar, word)
        endless = any(self.grammar.rules[rule].head in self.looping for tree in trees for rule in tree)
        return trees, math.inf if endless else len(trees)

    @cached_property
    def looping(self):
        """The nonterminals that derive just themselves. A tree that holds one can be pumped."""
        grammar = self.grammar
        pairs = {
            (rule.head, symbol)
            for rule in grammar.rules
            for place, symbol in enumerate(rule.body)
            if grammar.nullable.issuperset(rule.body[:place] + rule.body[place + 1 :])
        }
        for _ in grammar.rules:
            pairs |= {(top, bottom) for top, one in pairs for other, bottom in pairs if one == other}
        return {top for top, bottom in pairs if top == bottom}

    def check(self, engines, word):
        ways = ways_on(self.grammar, word)
        stop = next((size for size, token in enumerate(word) if (size, token) not in ways), len(word))
        following = {terminal for size, terminal in ways if size == len(word)}
        trees, count = self.trees(word[:stop])
        for engine in engines:
            context = type(engine).__name__, [str(rule) for rule in self.grammar.rules], word
            reading = engine.read(word)
            assert (reading.stop, reading.derivation is not None) == (stop, count > 0), context
            assert reading.ambiguous == (count > 1), context
            if count:
                assert self.derives(reading.derivation, word[:stop]), context
            assert engine.read(("?", *word), 1) == reading._replace(stop=stop + 1), context
            assert engine.expected(word) == following, context
            if found := count_and_trees(engine, word):
                assert found[0] == (count if stop == len(word) else 0), context
                if 0 < found[0] < math.inf:
                    assert sorted(found[1]) == sorted(trees), context

    def derives(self, derivation, word):
        form = [self.grammar.start]
        for index in reversed(derivation):
            rule = self.grammar.rules[index]
            place = max(place for place, symbol in enumerate(form) if symbol not in self.grammar.terminals)
            if form[place] != rule.head:
                return False
            form[place : place + 1] = rule.body
        return tuple(form) == word


def general_case(rng):
    return brute_force.random_grammar(rng, terminals="ab"), [*brute_force.strings("ab", 3), ("a", "?")]


def operator_case(rng):
    grammar = random_operator_grammar(rng)
    sentences = [random_sentence(rng, grammar, rng.randint(2, 12))[:9] for _ in range(8)]
    damaged = []
    for sentence in sentences:
        place = rng.randrange(len(sentence))
        damaged.append((*sentence[:place], rng.choice("a+-*!()?"), *sentence[place + 1 :]))
    return grammar, list(dict.fromkeys(sentences + damaged))


@pytest.mark.parametrize(
    ("make_case", "cases", "shares"),
    [
        pytest.param(general_case, 300, {LR: 100, Precedence: 40}, id="general"),
        pytest.param(operator_case, 100, {LR: 40, Precedence: 40}, id="operators"),
    ],
)
def test_every_engine_agrees_with_brute_force(make_case, cases, shares):
    rng = Random(7)
    taken = Counter()
    for _ in range(cases):
        grammar, words = make_case(rng)
        oracle, engines = Oracle(grammar), engines_for(grammar)
        for word in words:
            oracle.check(engines, word)
        if grammar.useful_rules:
            taken.update(map(type, engines))
    for make, share in shares.items():
        assert taken[make] >= share


def test_the_two_oracles_for_errors_agree():
    rng = Random(8)
    for _ in range(30):
        grammar = brute_force.random_grammar(rng, terminals="ab")
        prefixes = brute_force.viable_prefixes(grammar, 3)
        for word in brute_force.strings("ab", 2):
            assert {(*word[:size], terminal) for size, terminal in ways_on(grammar, word)} == {
                prefix for prefix in prefixes if prefix and prefix[:-1] == word[: len(prefix) - 1]
            }
