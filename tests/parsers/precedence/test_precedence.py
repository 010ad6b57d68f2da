import pytest

from kwls_parsers import Budget, Grammar, LimitExceeded, Reading, UnsuitableGrammar
from kwls_parsers.algebraic import Algebraic
from kwls_parsers.constraints import Operator, to_plain, with_operators
from kwls_parsers.precedence import Precedence
from tests.parsers.operator_grammars import ARITHMETIC

RICH = Grammar.of(
    "If -> Or ? If : If | Or",
    "Or -> Or or Not | Not",
    "Not -> not Not | Test",
    "Test -> Sum < Sum | Sum not in Sum | Sum",
    "Sum -> Sum Sign Neg | Neg",
    "Sign -> + | -",
    "Neg -> - Neg | Power",
    "Power -> Call ^ Neg | Call",
    "Call -> Call ( ) | Call ( List ) | Call . a | Atom",
    "Atom -> a | ( If ) | [ ] | [ List ]",
    "List -> List , If | If",
)


@pytest.mark.parametrize(
    "text",
    [
        "a ? a : not a or a not in [ ] ? a : a",
        "- a ^ - a - - a ( a , [ a ] ) . a ( )",
        "a < a < a",
        "a + not a",
        "( a , a )",
        "a ? a",
        "a a",
        "a unknown",
        "Atom",
        "",
    ],
)
def test_it_reads_as_a_general_engine_does(text):
    engine, general, tokens = Precedence(RICH), Algebraic(RICH), text.split()
    for size in range(len(tokens) + 1):
        assert engine.read(tokens, size) == general.read(tokens, size)
        assert engine.expected(tokens[:size]) == general.expected(tokens[:size])


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (["S -> a S |"], "S can be empty"),
        (["S -> S S | a"], "in `S -> S S` no terminal stands between S and S"),
        (
            ["E -> E + E | a"],
            "+ may come after `E -> E + E` or go on with `E -> E + E`, and neither has priority",
        ),
        (["S -> S | a"], "S can stand for S in more than one way"),
        (["S -> A | B", "A -> a", "B -> a"], "`A -> a` and `B -> a` can't be told apart at their end"),
        (["S -> ( A + ) | a", "A -> A + a | a"], "`S -> ( A + )` and `A -> A + a` can't be told apart at +"),
        (["S -> S O a | a", "O -> + | +"], "`S -> S O a` can be read in two ways at +"),
    ],
)
def test_a_refusal_says_why(lines, reason):
    with pytest.raises(UnsuitableGrammar) as caught:
        Precedence(Grammar.of(*lines))
    assert reason in str(caught.value)


def test_a_wrong_token_does_not_choose_the_last_rule():
    engine = Precedence(Grammar.of("S -> A | ( B x | ( A y", "A -> a", "B -> a"))
    assert (engine.read("(ax"), engine.read("(ay")) == (Reading(3, (4, 1)), Reading(3, (3, 2)))
    engine = Precedence(Grammar.of("S -> A | B x | ( B y", "A -> a", "B -> a"))
    assert engine.read("ay") == Reading(1, (3, 0))
    assert engine.expected("a") == {"x"}


def test_it_takes_a_converted_table_with_a_loose_prefix_operator():
    grammar = Grammar.of("E -> E - E | - E | E * E | E ^ E | a | ( E )")
    table = [Operator(0, 1, 1), Operator(1, 2, 2), Operator(2, 3, 3), Operator(3, 4, 4, "right")]
    plain = to_plain(with_operators(grammar, table)).grammar
    assert Precedence(plain).read("a^-a*a-a") == Algebraic(plain).read("a^-a*a-a")


def test_useless_rules_do_not_count():
    assert Precedence(Grammar.of("S -> a | D D", "D -> D b", "U ->")).read("a") == Reading(1, (0,))
    assert Precedence(Grammar.of("S -> a S")).read("a") == Reading(0, None)


def test_depth_and_budget():
    engine, tokens = Precedence(ARITHMETIC), "(" * 5000 + "a" + ")" * 5000
    assert len(engine.read(tokens, 0, Budget(len(tokens))).derivation) == 4 * 5001
    with pytest.raises(LimitExceeded):
        engine.read(tokens, 0, Budget(100))


def test_description():
    text = Precedence(Grammar.of("E -> E + T | T", "T -> T * P | P", "P -> a | ( E )")).describe()
    assert text.splitlines() == [
        "Levels, loosest first.",
        "  E  ->  E + T | T",
        "  T  ->  T * P | P",
        "  P  ->  a | ( E )",
        "",
        "Each rule of several symbols is known by terminals of its own.",
        "  +    E -> E + T",
        "  *    T -> T * P",
        "  ( )  P -> ( E )",
        "",
        "Priorities, from a symbol (row) to the next (column).",
        "< the column first, > the row first, = one rule, . never. Of several, the context picks one.",
        "     +  *  (  )",
        "  +  >  <  <  >",
        "  *  >  >  <  >",
        "  (  <  <  <  =",
        "  )  >  >  .  >",
    ]
    assert "`E -> E - T` has no terminal of its own" in Precedence(ARITHMETIC).describe()
