import random

import pytest

from kwls_parsers import Grammar, UnsuitableGrammar, build_tree
from kwls_parsers.constraints import (
    ConstrainedEarley,
    ConstrainedGrammar,
    Earley,
    Not,
    Operator,
    operator_constraints,
    to_plain,
    with_operators,
)
from kwls_parsers.constraints.skeletons import same_structure
from kwls_parsers.lr import LR
from tests.parsers.constraints import oracle

BODIES = ["E + E", "E * E", "E - E", "- E", "~ E", "E !", "E [ E ]"]


def readings(constrained, text):
    """Each tree, with braces round each part of several tokens."""
    tokens = text.split()

    def show(tree):
        if isinstance(tree, int):
            return tokens[tree]
        inner = "".join(map(show, tree.children))
        return (
            f"{{{inner}}}" if tree.stop - tree.start > 1 and tree.stop - tree.start < len(tokens) else inner
        )

    trees = oracle.plain_derivations(to_plain(constrained), tokens)
    return sorted(show(build_tree(constrained.grammar, tree)) for tree in trees)


def random_table(rng, widths):
    rows = [
        (
            body,
            low := rng.randint(1, 4),
            low + rng.choice(widths),
            rng.choice(["left", "left", "right", "none"]),
        )
        for body in BODIES
    ]
    return oracle.table(rows, "E -> a | [ E ]")


def random_expression(rng, operands):
    def operand():
        prefixes = rng.choices("-~", k=rng.choice((0, 0, 1, 2)))
        return "".join(prefixes) + rng.choice(["a", "a", "a", "a!", "a[a]", "[a+a]"])

    return operand() + "".join(rng.choice("+*-") + operand() for _ in range(operands - 1))


def test_a_table_means_the_same_as_its_constraints():
    rng = random.Random(7)
    counts = set()
    for _ in range(40):
        table = random_table(rng, widths=(0, 0, 1, 2))
        constraints = operator_constraints(table.grammar, table.operators)
        plain, free = to_plain(table), Earley(table.grammar)
        engines = ConstrainedEarley(table), ConstrainedEarley(ConstrainedGrammar(table.grammar, constraints))
        for word in (random_expression(rng, rng.randint(2, 3)) for _ in range(6)):
            if len(word) > 9:
                continue
            trees = free.forest(word).derivations()
            valid = sorted(
                each for each in trees if oracle.is_valid(constraints, oracle.labelled(table.grammar, each))
            )
            assert oracle.plain_derivations(plain, word) == valid
            assert all(sorted(engine.forest(word).derivations()) == valid for engine in engines)
            counts.add(len(valid))
    assert counts >= {0, 1, 2}


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("a - a - a", "{a-a}-a"),
        ("a + a * a", "a+{a*a}"),
        ("- a [ a ] * a", "{-{a[a]}}*a"),
        ("not a = a and a", "{not{a=a}}anda"),
        ("a * not a + a or a", "{a*{not{a+a}}}ora"),
        ("[ a ] [ a ] - - a", "{{[a]}[a]}-{-a}"),
    ],
)
def test_levels(text, reading):
    assert readings(oracle.LEVELS, text) == [reading]


def test_right_grouping():
    assert readings(oracle.table([("E ^ E", 1, 1, "right")], "E -> a"), "a ^ a ^ a") == ["a^{a^a}"]


def test_comparisons_stop_at_the_second_operator():
    for engine in Earley(to_plain(oracle.LEVELS).grammar), ConstrainedEarley(oracle.LEVELS):
        reading = engine.read("a<a<a")
        assert reading.stop == 3
        assert reading.derivation is not None


@pytest.mark.parametrize(
    "text",
    [
        "a - a - a",
        "a * a / a",
        "- a ** a",
        "a ** - a",
        "a + sin a",
        "sin sin a",
        "a mod sin a",
        "# a + a",
        "a ** - a ** a",
        "/ a / a / /",
    ],
)
def test_intervals_that_decide(text):
    assert len(readings(oracle.INTERVALS, text)) == 1


@pytest.mark.parametrize(
    "text",
    [
        "a / a / a",
        "a / a * a",
        "a ** a ** a",
        "a + a mod a",
        "a mod a + a",
        "a mod a mod a",
        "sin a + a",
        "sin ( a ) + a",
        "- a mod a",
    ],
)
def test_intervals_that_overlap_keep_both_readings(text):
    assert len(readings(oracle.INTERVALS, text)) == 2


def test_a_terminal_of_an_outer_rule_is_no_operator():
    table = oracle.table([("E + E", 1, 1), ("E / E", 2, 2)], "S -> from E / E", "E -> a")
    assert readings(table, "from a + a / a + a") == ["from{a+a}/{a+a}"]


def test_constraints_and_operators_work_together():
    table = oracle.table([("E + E", 1, 1), ("- E", 2, 2)], "E -> a")
    both = with_operators(table.grammar, table.operators, {2: Not(oracle.after("E", "+"))})
    assert readings(both, "- a + a + a") == ["{{-a}+a}+a"]
    assert readings(both, "a + - a") == []


def test_levels_written_as_constraints_convert_to_the_same_structure():
    rows = [
        (oracle.infix("< >"), 1, 1, "none"),
        (oracle.infix("+ -"), 2, 2),
        (oracle.infix("* /"), 3, 3),
        ("- E", 4, 4),
    ]
    table = oracle.table(rows, "E -> a | ( E )")
    general = to_plain(
        ConstrainedGrammar(table.grammar, operator_constraints(table.grammar, table.operators))
    )
    assert same_structure(general.grammar, to_plain(table).grammar)


def test_tables_give_small_grammars():
    assert len(to_plain(oracle.LEVELS).grammar.rules) <= 42
    assert len(to_plain(oracle.INTERVALS).grammar.rules) <= 408


@pytest.mark.parametrize(
    ("operators", "message"),
    [
        ([Operator(2, 1, 1)], "no rule 2"),
        ([Operator(1, 1, 1)], "not an infix"),
        ([Operator(0, 2, 1)], "low end above"),
        ([Operator(0, 1, 1, "up")], "left, right or none"),
        ([Operator(0, 1, 1), Operator(0, 2, 2)], "two priorities"),
    ],
)
def test_bad_tables_are_refused(operators, message):
    with pytest.raises(UnsuitableGrammar, match=message):
        with_operators(Grammar.of("E -> E + E | a"), operators)


def test_tables_of_plain_levels_need_one_token_of_look_ahead():
    rng = random.Random(12)
    for table in [oracle.LEVELS, *(random_table(rng, widths=(0,)) for _ in range(100))]:
        assert LR(to_plain(table).grammar).grammar_class in ("LR(0)", "LALR(1)")
