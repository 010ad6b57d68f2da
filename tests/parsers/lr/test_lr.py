import random
from collections import Counter

import pytest

from kwls_parsers import Budget, Grammar, LimitExceeded, Reading, Rule
from kwls_parsers.lr import LR, Conflicts, Interpretation
from tests.parsers.brute_force import derivations, random_grammar, sentences, strings, viable_prefixes
from tests.parsers.lr.canonical import is_lr

FIGURE_2_1 = Grammar.of("S -> a A", "A -> c A | d", "S -> b B", "B -> c B | d")
FIGURE_2_2 = Grammar.of("S -> E .", "E -> E - T | T", "T -> T * P | P", "P -> i | ( E )")
FIGURE_2_3 = Grammar.of("S -> a A d . | a B c . | b A c . | b B d .", "A -> e A | e", "B -> e B | e")


def check_against_brute_force(grammar, parser, longest=4):
    viable, whole = viable_prefixes(grammar, longest + 1), sentences(grammar, longest)
    for word in strings(grammar.terminals | {"?"}, longest):
        if word[:-2] and word[:-2] not in viable:
            continue
        stop = max((size for size in range(len(word) + 1) if word[:size] in viable), default=0)
        reading = parser.read(("?", *word), 1)
        assert (reading.stop - 1, reading.derivation is not None) == (stop, word[:stop] in whole), (
            grammar,
            word,
        )
        if word in whole:
            assert {reading.derivation} == derivations(grammar, word)
        assert parser.expected(word) == {token for token in grammar.terminals if (*word, token) in viable}


def rival_grammar(rng):
    """Two nonterminals with the same sentences: only their contexts can tell them apart."""

    def some(*lengths):
        return " ".join(rng.choices("abc", k=rng.choice(lengths)))

    bodies = {f"{some(0, 1, 1)} {head} {some(0, 1, 2, 2)}" for head in "AABB"}
    return Grammar.of(f"S -> {' | '.join(sorted(bodies))}", "A -> c", rng.choice(["B -> c", "B -> c | c a"]))


@pytest.mark.parametrize("make", [random_grammar, rival_grammar])
def test_takes_exactly_the_lr_grammars_and_reads_them_exactly(make):
    rng, classes = random.Random(1), Counter()
    for _ in range(250):
        grammar, limit = make(rng), rng.choice([0, 1, 2, 3, 3])
        try:
            parser = LR(grammar, limit)
        except Conflicts as refusal:
            assert not is_lr(grammar, limit), grammar
            conflict = refusal.conflicts[0]
            known = sentences if conflict.complete else viable_prefixes
            assert len(conflict.tokens) > 5 or conflict.tokens in known(grammar, len(conflict.tokens))
            assert conflict.readings[0] != conflict.readings[1]
            continue
        assert is_lr(grammar, limit), grammar
        classes[parser.grammar_class] += 1
        check_against_brute_force(grammar, parser)
    assert set(classes) >= ({"LR(0)", "LALR(1)"} if make is random_grammar else {"LALR(2)", "LR(2)"})


def test_figure_2_1_is_lr0():
    parser = LR(FIGURE_2_1, 0)
    assert parser.grammar_class == "LR(0)"
    assert parser.read("acd") == Reading(3, (2, 1, 0))


def test_figure_2_2_is_lalr1_with_two_inadequate_states():
    parser = LR(FIGURE_2_2)
    assert parser.grammar_class == "LALR(1)"
    assert parser.describe().count("look-ahead 1") == 2
    assert parser.read("i*i-i.") == Reading(6, (5, 4, 5, 3, 2, 5, 4, 1, 0))
    with pytest.raises(Conflicts):
        LR(FIGURE_2_2, 0)


@pytest.mark.parametrize("limit", [1, 2, 3, 8])
def test_figure_2_3_is_lr1_but_not_lalr_and_splits_one_state(limit):
    parser = LR(FIGURE_2_3, limit)
    assert parser.grammar_class == "LR(1)"
    assert parser.describe().count("    A -> e •\n") == 2
    assert parser.describe().count("    A -> e A •\n") == 1
    check_against_brute_force(FIGURE_2_3, parser)


def test_only_the_state_that_needs_it_looks_further():
    parser = LR(Grammar.of("S -> A x y z | B x y y | C x", "A -> a", "B -> a", "C -> c | c c"))
    text = parser.describe()
    assert text.startswith("LALR(3)")
    assert [text.count(f"look-ahead {length}") for length in (1, 2, 3)] == [1, 0, 1]
    assert "reduce 3 on x y z" in text


@pytest.mark.parametrize(
    "lines",
    [
        # In `a )` the bracket calls for B, which only suits another context.
        ("S -> A | ( B ) | ( A ]", "A -> a", "B -> a"),
        ("S -> a | A b", "A -> S c | S"),
        ("S -> A a | B a b c | c A a b b | c B c", "A -> b", "B -> b"),
    ],
)
def test_a_known_token_after_a_sentence_does_not_spoil_it(lines):
    grammar = Grammar.of(*lines)
    check_against_brute_force(grammar, LR(grammar))


def test_a_conflict_is_an_input_and_two_readings():
    with pytest.raises(Conflicts, match=r"not LR\(3\)") as refusal:
        LR(Grammar.of("E -> E + E | a"))
    (conflict,) = refusal.value.conflicts
    assert str(conflict) == "a + a • + a"
    assert conflict.readings == (Interpretation(0, 3, 0), Interpretation(0, 1, 2))


def test_a_conflict_is_shown_in_a_context_where_it_is_real():
    with pytest.raises(Conflicts) as refusal:
        LR(Grammar.of("S -> if S | if S else S | go"))
    assert list(map(str, refusal.value.conflicts)) == ["if if go • else go"]


def test_delayed_left_recursion_is_refused():
    with pytest.raises(Conflicts):
        LR(Grammar.of("S -> L .", "L -> E L a | b", "E ->"), 6)


def test_tables_that_explode_run_out_of_budget():
    letters = [f"a{number}" for number in range(14)]
    rules = [Rule("S", (f"not-{letter}",)) for letter in letters]
    for letter in letters:
        rules += [Rule(f"not-{letter}", (other, f"not-{letter}")) for other in letters if other != letter]
        rules.append(Rule(f"not-{letter}", (letter, ".")))
    with pytest.raises(LimitExceeded):
        LR(Grammar(tuple(rules), "S", frozenset([*letters, "."])), budget=Budget(50_000))


def test_reading_has_a_budget():
    doubling = Grammar.of(*(f"A{level} -> A{level + 1} A{level + 1}" for level in range(50)), "A50 ->")
    with pytest.raises(LimitExceeded):
        LR(doubling).read([], budget=Budget(1000))
    with pytest.raises(LimitExceeded):
        LR(FIGURE_2_1).read("a" + "c" * 100 + "d", budget=Budget(50))


def test_long_look_ahead_keeps_right_recursion_linear():
    parser = LR(Grammar.of("S -> L , b", "L -> a , L | a"))
    assert parser.grammar_class == "LALR(2)"
    reading = parser.read("a," * 5000 + "b,", budget=Budget(60_000))
    assert (reading.stop, len(reading.derivation)) == (10_001, 5001)


def test_look_ahead_cannot_be_negative():
    with pytest.raises(ValueError, match="negative"):
        LR(FIGURE_2_1, -1)
