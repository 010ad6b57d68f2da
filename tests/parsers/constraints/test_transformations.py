import random
from collections import Counter

import pytest

from kwls_parsers import Grammar, UnsuitableGrammar
from kwls_parsers.constraints import All, ConstrainedGrammar, Context, Domination, Not, Some, to_plain
from kwls_parsers.constraints.simplification import simplify
from kwls_parsers.constraints.transformations import (
    eliminate,
    merge,
    rename_by_context,
    substitute_backward,
    substitute_forward,
)
from tests.parsers import brute_force
from tests.parsers.constraints import oracle
from tests.parsers.constraints.oracle import after, before

SHORT, LONG = Context(("x",), ("y",)), Context(("u", "x"), ("y", "v"))


def listed(constrained):
    return {
        str(rule): constrained.constraints.get(index) for index, rule in enumerate(constrained.grammar.rules)
    }


def sentences(constrained, longest):
    return brute_force.sentences(to_plain(constrained).grammar, longest)


@pytest.mark.parametrize(
    ("kind", "parts", "simple"),
    [
        (Some, (SHORT, LONG), SHORT),
        (All, (SHORT, LONG), LONG),
        (Some, (Not(SHORT), Not(LONG)), Not(LONG)),
        (All, (Not(SHORT), Not(LONG)), Not(SHORT)),
        (Some, (SHORT, Not(SHORT)), All(())),
        (All, (SHORT, Not(SHORT)), Some(())),
    ],
)
def test_the_six_simplifications(kind, parts, simple):
    assert simplify(kind(parts)) == simplify(kind(parts[::-1])) == simple


def test_simplifying_keeps_the_meaning():
    rng = random.Random(8)

    def forest():
        return tuple(
            ("A", 0, (("a", None, ()),)) if rng.random() < 0.5 else ("a", None, ())
            for _ in range(rng.randint(0, 2))
        )

    for _ in range(400):
        constraint = oracle.random_constraint(rng, "Aa", depth=4)
        simple = simplify(constraint)
        for _ in range(10):
            place = forest(), forest(), tuple(rng.choices("Aa", k=2)), forest()
            assert oracle.holds(simple, *place) == oracle.holds(constraint, *place)


def test_forward_substitution():
    constrained = ConstrainedGrammar(Grammar.of("A -> w | u B B", "B -> y | z"), {1: after("k")})
    assert listed(substitute_forward(constrained, "B")) == {
        "A -> w": None,
        **{f"A -> u {first} {second}": after("k") for first in "yz" for second in "yz"},
    }


def test_backward_substitution():
    constrained = ConstrainedGrammar(Grammar.of("A -> w | u x y z v | x y z"))
    elsewhere = Not(Context(("u",), ("v",)))
    assert listed(substitute_backward(constrained, 2)) == {
        "A -> w": elsewhere,
        "A -> u A v": elsewhere,
        "A -> x y z": None,
    }


def test_elimination_turns_the_usual_arithmetic_into_example_3_1():
    constrained = eliminate(
        eliminate(ConstrainedGrammar(oracle.ARITHMETIC), "T", "E", width=1), "F", "E", width=1
    )
    assert listed(constrained) == {
        "E -> E + E": All((Not(after("+")), Not(before("*")), Not(after("*")))),
        "E -> E * E": Not(after("*")),
        "E -> a": None,
        "E -> ( E )": None,
    }


def test_elimination_looks_up_to_other_nonterminals():
    constrained = ConstrainedGrammar(Grammar.of("S -> s A | D", "A -> a", "B -> b", "D -> s B"))
    place = All((after("s"), Domination(("D",))))
    rules = listed(eliminate(constrained, "B", "A"))
    assert (rules["A -> a"], rules["A -> b"]) == (Not(place), place)


def test_merging():
    grammar = Grammar.of("S -> x A | u A", "A -> B | ( A ) | ( B ) | w", "B -> z")
    constrained = ConstrainedGrammar(grammar, {3: after("x"), 4: after("u")})
    merged = merge(constrained, "A", "B")
    assert "A -> ( B )" not in listed(merged)
    assert sentences(merged, 6) == oracle.language(constrained, 6)
    assert tuple("u(w)") not in sentences(merged, 6)


def test_algol_numbers_lose_nonterminals():
    grammar = Grammar.of(
        "number -> unsigned | + unsigned | - unsigned",
        "unsigned -> decimal | exponent | decimal exponent",
        "decimal -> digits | fraction | digits fraction",
        "exponent -> 10 integer",
        "fraction -> . digits",
        "integer -> digits | + digits | - digits",
        "digits -> digit | digits digit",
    )
    constrained = substitute_forward(substitute_forward(ConstrainedGrammar(grammar), "fraction"), "exponent")
    constrained = eliminate(
        eliminate(constrained, "decimal", "unsigned", width=1), "unsigned", "number", width=1
    )
    assert {rule.head for rule in constrained.grammar.rules} == {"number", "integer", "digits"}
    assert sentences(constrained, 7) == brute_force.sentences(grammar, 7)


def test_contexts_give_examples_3_1_and_5_2():
    arithmetic = rename_by_context(oracle.ARITHMETIC, dict.fromkeys("EF", "E") | {"T": "E"})
    assert listed(arithmetic).keys() == listed(oracle.CONSTRAINED_ARITHMETIC).keys()
    assert len(oracle.valid_derivations(arithmetic.grammar, arithmetic.constraints, "a+a*a+a")) == 1
    typed = Grammar.of("S -> X ; | Y ;", "X -> X o X | x", "Y -> Y o Y | y")
    untyped = rename_by_context(typed, dict.fromkeys("XY", "E"), length=2)
    assert list(listed(untyped)) == ["S -> E ;", "E -> E o E", "E -> x", "E -> y"]
    assert oracle.language(untyped, 6) == brute_force.sentences(typed, 6)
    with pytest.raises(UnsuitableGrammar, match="length 1"):
        rename_by_context(typed, dict.fromkeys("XY", "E"))


def test_a_transformation_keeps_the_language_or_refuses():
    rng = random.Random(9)
    transformations = {
        "forward": lambda each: substitute_forward(each, "A"),
        "backward": lambda each: substitute_backward(each, 0),
        "eliminate": lambda each: eliminate(each, "A", "S"),
    }
    outcomes = Counter()
    for _ in range(100):
        constrained = oracle.random_constrained(rng, share=0.2)
        for name, transform in transformations.items():
            try:
                result = transform(constrained)
            except UnsuitableGrammar:
                outcomes[name, "refused"] += 1
            else:
                outcomes[name, "done"] += 1
                assert sentences(result, 4) == oracle.language(constrained, 4)
    assert len(outcomes) == 6


@pytest.mark.parametrize(
    ("transform", "message"),
    [
        (lambda each: substitute_forward(each, "S"), "is the start"),
        (lambda each: substitute_forward(each, "Z"), "no rules"),
        (lambda each: substitute_backward(each, 9), "no rule 9"),
        (lambda each: eliminate(each, "B", "A"), "can't tell B from A"),
        (lambda each: merge(each, "A", "B"), "needs a chain rule"),
        (lambda _: eliminate(oracle.LEVELS, "L", "E"), "operator table"),
    ],
)
def test_refusals_say_why(transform, message):
    with pytest.raises(UnsuitableGrammar, match=message):
        transform(ConstrainedGrammar(Grammar.of("S -> s A t | s B t", "A -> a", "B -> b")))
