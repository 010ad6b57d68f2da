import math
import random

import pytest

from kwls_parsers import Budget, Grammar, LimitExceeded, Reading, Rule, UnsuitableGrammar
from kwls_parsers.constraints import (
    ConstrainedEarley,
    ConstrainedGrammar,
    Domination,
    Earley,
    Not,
    Some,
    original_name,
    to_plain,
)
from tests.parsers import brute_force
from tests.parsers.constraints import oracle
from tests.parsers.constraints.oracle import after, before


def test_both_routes_give_just_the_valid_trees():
    rng = random.Random(4)
    kept = pruned = 0
    for _ in range(120):
        constrained = oracle.random_constrained(rng)
        grammar, plain, direct = constrained.grammar, to_plain(constrained), ConstrainedEarley(constrained)
        for word in brute_force.strings("ab", 4):
            valid = oracle.valid_derivations(grammar, constrained.constraints, word)
            assert oracle.plain_derivations(plain, word) == valid
            assert sorted(direct.forest(word).derivations()) == valid
            kept += len(valid)
            pruned += Earley(grammar).forest(word).count() - len(valid)
    assert min(kept, pruned) > 300


def test_both_routes_place_errors_alike():
    rng = random.Random(5)
    for _ in range(80):
        constrained = oracle.random_constrained(rng)
        plain, direct = Earley(to_plain(constrained).grammar), ConstrainedEarley(constrained)
        for word in brute_force.strings("ab", 3):
            exact, found = plain.read(("?", *word), 1), direct.read(("?", *word), 1)
            assert (found.stop, found.derivation is None, found.ambiguous) == (
                exact.stop,
                exact.derivation is None,
                exact.ambiguous,
            )
            assert direct.expected(word) == plain.expected(word)


def test_each_new_rule_is_a_copy_or_passes_one_on():
    rng = random.Random(6)
    for constrained in [
        oracle.LEVELS,
        oracle.INTERVALS,
        *(oracle.random_constrained(rng) for _ in range(30)),
    ]:
        plain = to_plain(constrained)
        for rule, origin in zip(plain.grammar.rules, plain.origins, strict=True):
            bare = Rule(original_name(rule.head), tuple(map(original_name, rule.body)))
            assert bare == (
                Rule(bare.head, (bare.head,)) if origin is None else constrained.grammar.rules[origin]
            )


def test_a_constraint_can_cut_a_cycle():
    grammar = Grammar.of("S -> S | a")
    for constraints, count in [({}, math.inf), ({0: Not(Domination(("S", "S")))}, 3)]:
        constrained = ConstrainedGrammar(grammar, constraints)
        assert ConstrainedEarley(constrained).forest("a").count() == count
        assert Earley(to_plain(constrained).grammar).forest("a").count() == count


def test_a_search_cut_short_places_an_error_late():
    constrained = ConstrainedGrammar(Grammar.of("S -> a b c D | d", "D -> d"), {2: Not(after("c"))})
    assert ConstrainedEarley(constrained).read("abcd") == Reading(0, None)
    assert ConstrainedEarley(constrained, search_steps=0).read("abcd") == Reading(2, None)


def test_a_grammar_too_large_to_make_plain_is_still_parsed():
    grammar = Grammar.of("S -> W S | end", "W -> a | b")
    constrained = ConstrainedGrammar(grammar, {1: after("a", *"W" * 20)})
    with pytest.raises(LimitExceeded):
        to_plain(constrained, Budget(10_000))
    engine = ConstrainedEarley(constrained, search_steps=500)
    assert engine.read([*"ba", *"b" * 20, "end"]).derivation is not None
    assert engine.read([*"ab", *"b" * 20, "end"]) == Reading(22, None)


def test_a_word_may_be_several_terminals():
    operator = frozenset("+*")
    assert (
        ConstrainedEarley(oracle.CONSTRAINED_ARITHMETIC).forest(["a", operator, "a", operator, "a"]).count()
        == 4
    )


def test_pruning_keeps_work_linear_and_limited():
    engine = ConstrainedEarley(oracle.CONSTRAINED_ARITHMETIC)
    tokens = "a+a*" * 250 + "a"
    assert engine.read(tokens, budget=Budget(25 * len(tokens)))[::2] == (len(tokens), False)
    with pytest.raises(LimitExceeded):
        engine.read(tokens, budget=Budget(len(tokens)))


def test_deep_constraints_and_sentences():
    constraint = before(")")
    for _ in range(1000):
        constraint = Not(Some((constraint,)))
    constrained = ConstrainedGrammar(Grammar.of("E -> ( E ) | a"), {1: constraint})
    assert brute_force.sentences(to_plain(constrained).grammar, 3) == {tuple("(a)")}
    assert ConstrainedEarley(oracle.CONSTRAINED_ARITHMETIC).forest("(" * 1200 + "a" + ")" * 1200).count() == 1


def test_bad_grammars_are_refused():
    with pytest.raises(UnsuitableGrammar, match="no rule 1"):
        ConstrainedGrammar(Grammar.of("S -> a"), {1: after("a")})
    with pytest.raises(UnsuitableGrammar, match="NUL"):
        ConstrainedGrammar(Grammar.of("S\0 -> a"))
