import math
from itertools import islice, product
from random import Random

import pytest

from kwls_parsers import Budget, Grammar, LimitExceeded, Reading, build_tree
from kwls_parsers.algebraic import BOOLEAN, Algebraic, lowest_cost
from tests.parsers import brute_force
from tests.parsers.operator_grammars import ARITHMETIC

SUMS = Grammar.of("E -> E + E | a")


def test_a_sum_of_41_terms_has_a_catalan_number_of_readings():
    engine, tokens = Algebraic(SUMS), "+".join("a" * 41)
    assert engine.count(tokens) == math.comb(80, 40) // 41
    assert len(set(islice(engine.derivations(tokens, Budget(50_000)), 20))) == 20


def test_every_semiring_under_random_divisions():
    rng = Random(2)
    for _ in range(150):
        grammar = brute_force.random_grammar(rng, terminals="ab")
        engine = Algebraic(grammar, set(rng.sample("SABab", rng.randint(0, 5))))
        costs = [rng.randint(0, 5) for _ in grammar.rules]
        for word in brute_force.strings("ab", 2):
            trees = brute_force.derivations(grammar, word)
            cheapest = min((sum(costs[rule] for rule in tree) for tree in trees), default=math.inf)
            assert engine.weigh(word, BOOLEAN) is bool(trees)
            assert engine.weigh(word, lowest_cost(costs.__getitem__)) == cheapest
            if engine.count(word) < math.inf:
                assert sorted(engine.derivations(word)) == sorted(trees)


def test_endless_derivations_are_given_out_fairly():
    engine = Algebraic(Grammar.of("S -> A B", "A -> A | a", "B -> B |"))
    assert engine.count("a") == math.inf
    found = list(islice(engine.derivations("a"), 10))
    assert set(found) == {
        (2, *[1] * left, 4, *[3] * right, 0) for left in range(4) for right in range(4 - left)
    }


def test_a_cycle_counts_only_where_it_is_used():
    engine = Algebraic(Grammar.of("S -> A b | a c", "A -> A | a"))
    assert (engine.count("ab"), engine.count("ac")) == (math.inf, 1)


def test_a_choice_of_terminals_is_the_sum_of_its_members():
    engine = Algebraic(ARITHMETIC)
    tokens = [frozenset("a-?"), frozenset("+-*"), "a"]
    each = [tree for word in product(*tokens) for tree in engine.derivations(word)]
    assert len(each) == 4
    assert sorted(engine.derivations(tokens)) == sorted(each)
    assert engine.read(["a", frozenset()]).stop == 1


def test_many_optional_parts_do_not_multiply():
    engine = Algebraic(Grammar.of("S -> " + "A " * 40, "A -> a |"))
    assert engine.count("a" * 20) == math.comb(40, 20)


def test_a_nonterminal_is_not_a_token():
    assert Algebraic(SUMS).read(["E"]) == Reading(0, None)


def test_depth_is_no_obstacle():
    tokens = "(" * 3000 + "a" + ")" * 3000
    engine = Algebraic(ARITHMETIC)
    assert engine.count(tokens) == 1
    assert build_tree(ARITHMETIC, engine.read(tokens).derivation).stop == len(tokens)


@pytest.mark.parametrize("method", ["read", "expected", "count", "repair"])
def test_the_budget_is_honoured(method):
    with pytest.raises(LimitExceeded):
        getattr(Algebraic(SUMS), method)("+".join("a" * 500), budget=Budget(5000))
