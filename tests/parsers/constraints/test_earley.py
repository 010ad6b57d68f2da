import math
import random
from itertools import islice, product

import pytest

from kwls_parsers import Budget, Grammar, LimitExceeded, Reading, build_tree
from kwls_parsers.constraints import Earley
from tests.parsers import brute_force

SUMS = Grammar.of("E -> E + E | a")


def steps_to_read(grammar, tokens):
    budget = Budget(10**9)
    reading = Earley(grammar).read(tokens, budget=budget)
    assert reading.stop == len(tokens)
    assert not reading.ambiguous
    assert build_tree(grammar, reading.derivation).stop == len(tokens)
    return 10**9 - budget.steps


def test_errors_and_expected_terminals_agree_with_brute_force():
    rng = random.Random(1)
    for _ in range(150):
        grammar = brute_force.random_grammar(rng, terminals="ab")
        engine = Earley(grammar)
        viable, sentences = brute_force.viable_prefixes(grammar, 5), brute_force.sentences(grammar, 4)
        for word in brute_force.strings("ab", 4):
            stop = max((size for size in range(len(word) + 1) if word[:size] in viable), default=0)
            reading = engine.read(("?", *word), 1)
            assert (reading.stop - 1, reading.derivation is not None) == (stop, word[:stop] in sentences)
            assert engine.expected(word) == {last for last in "ab" if (*word, last) in viable}


def test_trees_agree_with_brute_force():
    rng = random.Random(2)
    cycles = 0
    for _ in range(200):
        grammar = brute_force.random_grammar(rng, terminals="ab", lengths=(0, 1, 1, 2, 2, 2, 3))
        engine = Earley(grammar)
        for word in sorted(brute_force.sentences(grammar, 4)):
            forest, reading = engine.forest(word), engine.read(word)
            if forest.count() == math.inf:
                cycles += 1
                trees = list(islice(forest.derivations(), 12))
                assert len(set(trees)) == 12
                assert all(brute_yield(grammar, tree) == word for tree in trees)
            else:
                trees = list(forest.derivations())
                assert sorted(trees) == sorted(brute_force.derivations(grammar, word))
                assert forest.count() == len(trees)
            assert reading == Reading(len(word), trees[0], len(trees) > 1)
    assert cycles > 20


def brute_yield(grammar, derivation):
    form = [grammar.start]
    for index in reversed(derivation):
        last = max(place for place, symbol in enumerate(form) if symbol not in grammar.terminals)
        assert form[last] == grammar.rules[index].head
        form[last : last + 1] = grammar.rules[index].body
    return tuple(form)


@pytest.mark.parametrize(
    "lines",
    [
        ["S -> a S | a a S | a"],
        ["S -> a A | a", "A -> S | a S | B", "B -> a"],
        ["S -> a S N | a | a a N", "N -> | M M", "M ->"],
        ["S -> A A", "A -> a B | a", "B -> A"],
    ],
)
def test_right_recursion_loses_no_tree(lines):
    grammar = Grammar.of(*lines)
    for size in range(1, 7):
        trees = Earley(grammar).forest("a" * size).derivations()
        assert sorted(trees) == sorted(brute_force.derivations(grammar, ("a",) * size))


@pytest.mark.parametrize(
    "lines",
    [
        ["S -> a S | a"],
        ["S -> a S |"],
        ["S -> a A | a", "A -> B", "B -> S"],
        ["S -> a S N | a", "N ->"],
        ["S -> W S | W", "W -> a"],
        ["S -> S a | a"],
    ],
)
def test_recursion_takes_linear_work(lines):
    grammar = Grammar.of(*lines)
    assert steps_to_read(grammar, "a" * 2000) < 2.1 * steps_to_read(grammar, "a" * 1000)


def test_deep_nesting():
    grammar = Grammar.of("E -> ( E ) | a")
    tokens = "(" * 3000 + "a" + ")" * 3000
    forest = Earley(grammar).forest(tokens)
    assert forest.count() == 1
    assert list(forest.derivations()) == [(1, *[0] * 3000)]


def test_a_sum_of_41_terms_has_a_catalan_number_of_readings():
    forest = Earley(SUMS).forest("+".join("a" * 41))
    assert forest.count() == math.comb(80, 40) // 41
    assert len(set(islice(forest.derivations(), 50))) == 50


def test_endless_trees_each_come_in_their_turn():
    grammar = Grammar.of("S -> A A", "A -> A | a")
    first = set(islice(Earley(grammar).forest("aa").derivations(), 30))
    assert first >= brute_force.derivations(grammar, ("a", "a"), repeats=3)


def test_a_word_may_be_several_terminals():
    rng = random.Random(3)
    choices = [frozenset("ab"), frozenset("bc?"), "a", frozenset()]
    for _ in range(40):
        engine = Earley(brute_force.random_grammar(rng))
        for tokens in product(choices, repeat=3):
            assert engine.forest(tokens).count() == sum(
                engine.forest(word).count() for word in product(*tokens)
            )


def test_a_nonterminal_is_no_token():
    assert Earley(SUMS).read(["E"]) == Reading(0, None)
    assert not Earley(SUMS).forest(["a", "E"])


def test_work_is_limited():
    with pytest.raises(LimitExceeded):
        Earley(SUMS).read("+".join("a" * 500), budget=Budget(10_000))
    huge_empty_tree = Grammar.of(*(f"N{level} -> N{level + 1} N{level + 1}" for level in range(60)), "N60 ->")
    with pytest.raises(LimitExceeded):
        Earley(huge_empty_tree).read([], budget=Budget(10_000))
