from itertools import pairwise, product
from random import Random

import pytest

from kwls_parsers import Grammar, UnsuitableGrammar, build_tree
from kwls_parsers.precedence import Neighbours, Precedence
from kwls_parsers.precedence.characteristic import characteristic_symbols, partial_order, returning_rules
from kwls_parsers.precedence.matrices import Matrices
from tests.parsers import brute_force

# The example of Nagao's section 3.
EXAMPLE = Grammar.of(
    "Sum -> Term | Sum Adding Term",
    "Term -> Factor | Term Multiplying Factor",
    "Factor -> Primary | Factor Raising Primary",
    "Primary -> Atom | Open Sum Close",
    "Raising -> ↑",
    "Multiplying -> × | /",
    "Adding -> + | -",
    "Open -> (",
    "Close -> )",
    "Atom -> n | v",
)
OPERATORS = frozenset("↑×/+-()")


def test_a_bracket_may_follow_each_operator_and_has_priority_there():
    matrices = Matrices(EXAMPLE)
    column_first, row_first = matrices.priorities(OPERATORS)
    for left in "↑×+(":
        assert Neighbours(EXAMPLE).may_follow(left, "(")
        assert matrices.holds(column_first, left, "(")
        assert not matrices.holds(row_first, left, "(")


def test_priorities_are_those_seen_in_trees():
    engine, matrices = Precedence(EXAMPLE), Matrices(EXAMPLE)
    seen = {"<": set(), ">": set()}
    operands = [
        "n",
        "(n)",
        "((n))",
        *(f"(n{one}n)" for one in "↑×/+-"),
        *(f"((n){one}(n))" for one in "↑×/+-"),
    ]
    for operand, one, other in product(operands, "↑×/+-", "↑×/+-"):
        text = f"n{one}{operand}{other}n"
        depths, pending = {}, [(build_tree(EXAMPLE, engine.read(text).derivation), 0)]
        for tree, depth in pending:
            for child in tree.children:
                if isinstance(child, int):
                    depths[child] = depth
                else:
                    pending.append((child, depth + 1))
        for left, right in pairwise(place for place, token in enumerate(text) if token in OPERATORS):
            if depths[left] != depths[right]:
                seen["<" if depths[left] < depths[right] else ">"].add((text[left], text[right]))
    for sign, matrix in zip("<>", matrices.priorities(OPERATORS), strict=True):
        assert {pair for pair in product(OPERATORS, repeat=2) if matrices.holds(matrix, *pair)} == seen[sign]


def test_components():
    matrices = Matrices(Grammar.of("S -> A b", "A -> a A | c"))
    assert matrices.terminals(matrices.row(matrices.components, "S")) == set("abc")
    assert matrices.terminals(matrices.row(matrices.components, "A")) == set("ac")


def test_the_class_test():
    assert characteristic_symbols(EXAMPLE) == {1: ("+", "-"), 3: ("×", "/"), 5: ("↑",), 7: ("(", ")")}
    with pytest.raises(UnsuitableGrammar, match="`S -> a S` has no terminal of its own"):
        characteristic_symbols(Grammar.of("S -> a S | a"))


def test_only_the_brackets_stand_in_the_way_of_an_order():
    assert returning_rules(EXAMPLE) == {7}
    inner = partial_order(EXAMPLE)
    assert inner["Factor"] == {"Primary", "Raising", "Atom"}
    assert inner["Term"] == inner["Factor"] | {"Factor", "Multiplying"}


def test_the_order_is_partial_for_any_grammar():
    rng = Random(4)
    for _ in range(200):
        inner = partial_order(brute_force.random_grammar(rng, "SABC"))
        assert all(inner[below] < inner[head] for head in inner for below in inner[head])


def ends_and_pairs(grammar):
    """For each symbol: (first terminal, last terminal) of its sentences, and the pairs within them."""
    ends = {terminal: {(terminal, terminal)} for terminal in grammar.terminals}
    pairs = {terminal: set() for terminal in grammar.terminals}
    for _ in range(12):
        for rule in grammar.rules:
            if all(symbol in ends for symbol in rule.body):
                words, inside = {()}, pairs.setdefault(rule.head, set())
                for symbol in rule.body:
                    joined = [(left, right) for left in words for right in ends[symbol]]
                    inside |= pairs[symbol] | {
                        (left[1], right[0]) for left, right in joined if left and right
                    }
                    words = {(left + right)[:1] + (left + right)[-1:] for left, right in joined}
                ends.setdefault(rule.head, set()).update(words)
    return ends, pairs.get(grammar.start, set())


def test_neighbours_are_exactly_those_in_sentences():
    rng = Random(5)
    for _ in range(300):
        grammar = brute_force.random_grammar(rng)
        neighbours = Neighbours(grammar)
        ends, pairs = ends_and_pairs(grammar)
        assert {pair for pair in product("abc?", repeat=2) if neighbours.may_follow(*pair)} == pairs
        assert all(pairs.issuperset(pairwise(word)) for word in brute_force.sentences(grammar, 3))
        for symbol in grammar.useful_rules:
            assert neighbours.first(symbol) == {word[0] for word in ends[symbol] if word}
            assert neighbours.last(symbol) == {word[1] for word in ends[symbol] if word}
