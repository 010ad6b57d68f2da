from random import Random

from kwls_parsers import Grammar
from kwls_parsers.algebraic import Algebraic
from kwls_parsers.precedence import Neighbours, continuation
from tests.parsers import brute_force

TABLES = Grammar.of("E -> E + P | P", "P -> a | P [ E ] | { [ E ] : E } | if E then E | if E then E else E")


def test_an_operator_continues_an_expression():
    assert continuation(TABLES, "+", Algebraic) == ("a",)
    assert continuation(TABLES, "else", Algebraic) == ("if", "a", "then", "a")


def test_being_a_neighbour_is_not_enough():
    neighbours = Neighbours(TABLES)
    assert "]" in neighbours.last("E")
    assert neighbours.may_follow("]", ":")
    for terminal in (":", "then", "]"):
        assert continuation(TABLES, terminal, Algebraic, neighbours) is None


def test_no_engine_is_made_where_the_neighbours_decide():
    for terminal in ("if", "unknown"):
        assert continuation(TABLES, terminal, make_engine=None) is None


def test_the_shortest_text_before_a_terminal_need_not_be_the_complete_one():
    grammar = Grammar.of("S -> A k | b b b", "A -> a | B", "B -> b | b B")
    assert continuation(grammar, "k", Algebraic) == ("b", "b", "b")


def test_huge_sentences_are_not_spelt_out():
    doubling = [f"N{level} -> N{level + 1} N{level + 1}" for level in range(60)]
    assert continuation(Grammar.of("S -> N0 | N0 k", *doubling), "k", Algebraic) is None


def test_never_a_false_alarm_and_no_short_case_missed():
    rng = Random(6)
    found = 0
    for _ in range(150):
        grammar = brute_force.random_grammar(rng)
        engine, neighbours = Algebraic(grammar), Neighbours(grammar)
        sentences, prefixes = brute_force.sentences(grammar, 3), brute_force.viable_prefixes(grammar, 4)
        for terminal in "abc":
            example = continuation(grammar, terminal, Algebraic, neighbours)
            if example is None:
                assert not any((*sentence, terminal) in prefixes for sentence in sentences), (
                    grammar,
                    terminal,
                )
            else:
                assert engine.count(example) > 0
                assert terminal in engine.expected(example)
                found += 1
    assert found > 80
