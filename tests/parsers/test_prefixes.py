"""The automaton of prefixes agrees with brute force."""

from random import Random

from kwls_parsers import Grammar
from kwls_parsers.prefixes import empty_prefix
from tests.parsers.brute_force import random_grammar, sentences, strings, viable_prefixes


def after(prefix, word):
    for token in word:
        prefix = prefix and prefix.after(token)
    return prefix


def test_against_brute_force():
    rng, accepted = Random(0), 0
    for _ in range(150):
        grammar = random_grammar(rng)
        start, whole, viable = empty_prefix(grammar), sentences(grammar, 5), viable_prefixes(grammar, 5)
        for word in filter(None, strings("abc", 4)):
            prefix = after(start, word)
            assert (prefix is not None) == (word in viable), (grammar, word)
            if prefix:
                assert prefix.is_sentence == (word in whole), (grammar, word)
                assert prefix.expected == {each for each in "abc" if (*word, each) in viable}, (grammar, word)
                accepted += prefix.is_sentence
    assert accepted > 300


def test_a_token_may_be_any_of_several_terminals():
    start = empty_prefix(Grammar.of("S -> a b | c d"))
    assert start.after(frozenset("ac")).expected == {"b", "d"}


def test_a_repetition_comes_back_to_one_state():
    start = empty_prefix(Grammar.of("S -> a | S , a"))
    assert after(start, "a,a") is after(start, "a,a,a,a")
