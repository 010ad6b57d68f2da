"""Theorems 1 and 2, against the definition of determined choice."""

from random import Random

import pytest

from kwls_parsers.keywords import (
    Choice,
    Constructor,
    Expression,
    Keyword,
    KeywordGraph,
    Policy,
    Production,
    Repeat,
    Statement,
    Uniqueness,
    breaches,
    quandaries,
    witness,
)
from tests.parsers.keywords.random_keywords import random_constructors, random_productions

ANY_S = Statement(("S",))


def next_symbols(graph, arc):
    """By walking: the symbols that the emissions of an arc start with. An expression might be anything."""
    if isinstance(arc.label, Keyword):
        return {arc.label.word}
    if isinstance(arc.label, Expression):
        return set("ABCDEFYZ")
    return {
        symbol for inner in graph.sources[arc.label.types[0]].arcs for symbol in next_symbols(graph, inner)
    }


def has_determined_choice(graph):
    for vertex in graph.vertices:
        symbols = [symbol for arc in vertex.arcs for symbol in next_symbols(graph, arc)]
        if len(symbols) != len(set(symbols)):
            return False
    return True


def is_unique(constructors):
    everywhere = [word for keywords in constructors for word in keywords]
    return all(everywhere.count(keywords[0]) == 1 for keywords in constructors)


def refusals(constructors):
    declared = [Constructor(keywords, 1) for keywords in constructors]
    uniqueness = Uniqueness(Policy.STRICT, declared.index)
    for constructor in declared:
        uniqueness.add(constructor)
    return uniqueness.refused


@pytest.mark.parametrize("merge", [False, True])
def test_theorem_1_finds_just_the_graphs_without_determined_choice(merge):
    rng, conditions = Random(1), set()
    for _ in range(600):
        graph = KeywordGraph(random_productions(rng, random_constructors(rng, "ABCD")), merge=merge)
        found = {quandary.condition for quandary in quandaries(graph)} - {"twice", "open end"}
        assert has_determined_choice(graph) == (not found)
        conditions |= found
    assert conditions == ({"i", "iii", "iv"} if merge else {"ii", "iii", "iv"})


def test_unique_constructors_warrant_determined_choice():
    rng, tried = Random(2), 0
    while tried < 150:
        constructors = random_constructors(rng)
        if is_unique(constructors):
            tried += 1
            assert not refusals(constructors)
            for _ in range(5):
                assert has_determined_choice(KeywordGraph(random_productions(rng, constructors), merge=False))


def test_every_clash_has_a_grammar_without_determined_choice():
    rng, rules = Random(3), set()
    for _ in range(400):
        constructors = random_constructors(rng)
        refused = refusals(constructors)
        assert bool(refused) != is_unique(constructors)
        for constructor, clash in refused.items():
            rules.add(clash.rule)
            example = witness(constructor, clash)
            built = {Constructor.of(production).keywords for production in example.productions}
            assert built == {constructor.keywords, clash.rival.keywords}
            assert not any(breaches(production) for production in example.productions)
            graph = KeywordGraph(example.productions, merge=False)
            assert not has_determined_choice(graph)
            assert example.text[-1] in {quandary.symbol for quandary in quandaries(graph)}
    assert rules == {"first-first", "first-later", "later-first"}


def test_the_grammar_of_section_2():
    inner, tail = Statement(("S1", "S2")), Statement(("S2", "S3"))
    productions = [
        Production("S1", (Keyword("BEGIN"), inner, Repeat((inner,)), Keyword("END"))),
        Production("S1", (Keyword("PUT"), Expression(), Keyword("IN"), Expression())),
        Production("S2", (Keyword("CASE"), Expression(), inner, tail)),
        Production("S3", (Keyword("ELSE"), inner)),
    ]
    constructors = [Constructor.of(production).keywords for production in productions]
    assert constructors == [("BEGIN", "END"), ("PUT", "IN"), ("CASE",), ("ELSE",)]
    assert not refusals(constructors)
    assert not any(breaches(production) for production in productions)
    assert not quandaries(KeywordGraph(productions, merge=False))


def test_merging_prefixes_allows_what_uniqueness_would_not():
    productions = [
        Production("S", (Keyword("READ"), Expression(), Keyword("EG"), Expression())),
        Production("S", (Keyword("READ"), Expression(), Keyword("RAW"))),
    ]
    assert [quandary.condition for quandary in quandaries(KeywordGraph(productions, merge=False))] == ["ii"]
    assert not quandaries(KeywordGraph(productions))


@pytest.mark.parametrize(("first", "conditions"), [(None, ["i"]), ({"RAW", "x"}, ["i"]), ({"x"}, [])])
def test_an_expression_may_stand_at_a_fork_if_its_first_symbols_settle_it(first, conditions):
    fork = Choice(((Keyword("RAW"),), (Expression(first=first and frozenset(first)),)))
    graph = KeywordGraph([Production("S", (Keyword("READ"), fork))])
    assert [quandary.condition for quandary in quandaries(graph)] == conditions


@pytest.mark.parametrize(("tail", "conditions"), [("ELSE", []), ("PASS", ["open end"])])
def test_an_optional_ending_must_not_look_like_what_follows(tail, conditions):
    productions = [
        Production("S", (Keyword("IF"), ANY_S, Choice(((Keyword(tail), ANY_S), ())))),
        Production("S", (Keyword("PASS"),)),
        Production("file", (Repeat((ANY_S,)),)),
    ]
    assert [quandary.condition for quandary in quandaries(KeywordGraph(productions))] == conditions


def test_the_same_production_twice():
    graph = KeywordGraph([Production("S", (Keyword("PASS"),)) for _ in range(2)])
    assert [quandary.condition for quandary in quandaries(graph)] == ["twice"]


@pytest.mark.parametrize(
    ("items", "restrictions"),
    [
        ((), ["R1"]),
        ((Expression(), Keyword("A")), ["R1"]),
        ((ANY_S, Keyword("A")), ["R1"]),
        ((Expression(first=frozenset("x")), Keyword("A")), []),
        ((Keyword("A"), Expression(), Expression()), ["R2"]),
        ((Keyword("A"), Expression(), Choice(((Keyword("B"),), ())), Expression()), ["R2"]),
        ((Keyword("A"), Expression(bounded=True), Expression()), []),
        ((Keyword("A"), Repeat((ANY_S,))), ["R3"]),
        ((Keyword("A"), Repeat((ANY_S,)), ANY_S), ["R3"]),
        ((Keyword("A"), Repeat((ANY_S,)), Keyword("B")), []),
    ],
)
def test_restrictions(items, restrictions):
    assert [breach.restriction for breach in breaches(Production("S", items))] == restrictions
