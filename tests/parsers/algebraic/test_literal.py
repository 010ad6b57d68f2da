from itertools import combinations
from random import Random

import pytest

from kwls_parsers import Budget, Grammar, UnsuitableGrammar
from kwls_parsers.algebraic import Algebraic
from kwls_parsers.algebraic.literal import Coalesced, Letter, Literal, coalesce, multiply
from kwls_parsers.algebraic.proper import Proper
from kwls_parsers.algebraic.series import Series, derivations
from tests.parsers import brute_force

EXAMPLE = Grammar.of("S -> a A", "A -> A B | a", "B -> b")
VOCABULARY = frozenset("SABab")


def written(polynomial):
    """As in the paper, which numbers rules from 1. An apostrophe marks an inverse."""
    return {
        (
            "".join(symbol + "'" * inverse for symbol, inverse in term.word),
            "".join(str(rule + 1) for rule in term.rules),
        )
        for term in coalesce(polynomial)
    }


def test_the_maps_of_example_1():
    literal = Literal(EXAMPLE, set("ab"), set("SAB"))
    assert written(literal.predictions) == {("", ""), ("AB'A'", "2")}
    assert written(literal.grow({(Letter("a"),)})) == {("a", ""), ("SA'", "1"), ("A", "3")}
    assert written(literal.grow({(Letter("b"),)})) == {("b", ""), ("B", "4")}


def test_the_whole_polynomial_of_example_2():
    literal = Literal(EXAMPLE, VOCABULARY, set())
    assert written(literal.grow({(Letter("A"),)})) == {("A", ""), ("AB'", "2")}
    assert ("AB'B'", "223") in written(literal.factor("a", 3))
    whole = written(multiply(literal.factor(token, 4) for token in "aabb"))
    assert {rules for word, rules in whole if word == "S"} == {"122344"}


def test_an_inverse_cancels_only_from_the_left():
    letter, inverse = Letter("b"), Letter("b", inverse=True)
    assert coalesce({(inverse, letter)}) == {Coalesced((), ())}
    assert written({(letter, inverse)}) == {("bb'", "")}


@pytest.mark.parametrize("size", range(6))
def test_aabb_has_one_derivation_under_every_division(size):
    for top_down in map(frozenset, combinations(sorted(VOCABULARY), size)):
        literal = Literal(EXAMPLE, VOCABULARY - top_down, top_down)
        assert literal.leftmost_derivations("aabb") == {(0, 1, 1, 2, 3, 3)}
        assert list(Algebraic(EXAMPLE, top_down).derivations("aabb")) == [(2, 3, 1, 3, 1, 0)]


def test_the_parts_of_a_division_may_overlap():
    assert Literal(EXAMPLE, VOCABULARY, VOCABULARY).leftmost_derivations("aab") == {(0, 1, 2, 3)}


def test_refusals():
    for line in ("S -> a |", "S -> a | S"):
        with pytest.raises(UnsuitableGrammar, match="proper"):
            Literal(Grammar.of(line), VOCABULARY, set())
    with pytest.raises(ValueError, match="leaves out A"):
        Literal(EXAMPLE, set("ab"), set("B"))


def test_the_shared_form_agrees_with_the_literal_one():
    rng = Random(1)
    compared = 0
    while compared < 150:
        grammar = brute_force.random_grammar(rng, "SA", "ab")
        proper, coefficients = Proper(grammar).spell_out()
        if len(proper.rules) > 6:
            continue
        top_down = set(rng.sample("SAab", 2))
        literal = Literal(proper, {rule.body[0] for rule in proper.rules} - top_down, top_down)
        engine = Algebraic(grammar, top_down)
        for word in brute_force.strings("ab", 3)[1:]:
            if engine.count(word) > 50:
                continue
            restored = [
                derivation
                for leftmost in literal.leftmost_derivations(word)
                for derivation in derivations(
                    Series(tuple(factor for rule in leftmost for factor in coefficients[rule])), Budget(10**6)
                )
            ]
            assert sorted(restored) == sorted(engine.derivations(word)), (grammar, word)
            compared += bool(restored)
