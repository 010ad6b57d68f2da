"""The examples of Joshi, Levy and Yueh."""

from itertools import product

from kwls_parsers import Grammar
from kwls_parsers.constraints import (
    All,
    ConstrainedEarley,
    ConstrainedGrammar,
    Context,
    Domination,
    Earley,
    Not,
    Some,
    to_plain,
)
from kwls_parsers.constraints.skeletons import same_structure
from tests.parsers import brute_force
from tests.parsers.constraints import oracle
from tests.parsers.constraints.oracle import after, before


def written_rules(plain):
    """The rules that are copies of the author's, with the numbers of the copies made readable."""
    pairs = zip(plain.grammar.rules, plain.origins, strict=True)
    return {str(rule).replace("\0", "") for rule, origin in pairs if origin is not None}


def test_example_2_1_has_ten_proper_analyses():
    grammar = Grammar.of("S -> A B", "A -> C d", "C -> c", "B -> E", "E -> e")
    tree = oracle.labelled(grammar, Earley(grammar).read("cde").derivation)
    listed = {"S", "AB", "AE", "Ae", "CdB", "CdE", "Cde", "cdB", "cdE", "cde"}
    assert oracle.brackets(tree) == "S(A(C(c), d), B(E(e)))"
    assert {"".join(analysis) for analysis in oracle.proper_analyses([tree])} == listed

    framed = Grammar.of("top -> M S >", "M -> <", *map(str, grammar.rules))
    strings = [each for size in (1, 2, 3) for each in product("SABCEcde", repeat=size)]
    engines = {
        each: ConstrainedEarley(ConstrainedGrammar(framed, {1: before(*each, ">")})) for each in strings
    }
    assert {"".join(each) for each, engine in engines.items() if engine.forest("<cde>")} == listed


def test_example_2_2_needs_two_more_nonterminals():
    grammar = Grammar.of("S -> e | a T | b T c", "T -> a S | b S c")
    constraints = {2: All((after("a"), Domination(("T",)))), 4: All((after("a"), Domination(("S",))))}
    by_hand = Grammar.of("S -> e | a T | a T1", "T -> a S | a S1", "S1 -> b T c", "T1 -> b S c")
    assert same_structure(to_plain(ConstrainedGrammar(grammar, constraints)).grammar, by_hand)


def test_example_3_1_has_the_structure_of_the_usual_grammar():
    assert same_structure(to_plain(oracle.CONSTRAINED_ARITHMETIC).grammar, oracle.ARITHMETIC)


def test_example_3_2_keeps_types_apart():
    grammar = Grammar.of("S -> E ;", "E -> E o E | x | y")
    constraints = {rule: Some((before("o", name), before(";"))) for rule, name in [(2, "x"), (3, "y")]}
    typed = Grammar.of("S -> X ; | Y ;", "X -> X o X | x", "Y -> Y o Y | y")
    assert same_structure(to_plain(ConstrainedGrammar(grammar, constraints)).grammar, typed)


def test_example_3_2_makes_the_verb_agree():
    grammar = Grammar.of(
        "S -> NP VP",
        "NP -> the N1 | the N2",
        "VP -> V1 | V2",
        "N1 -> dog",
        "N2 -> dogs",
        "V1 -> barks",
        "V2 -> bark",
    )
    plain = to_plain(ConstrainedGrammar(grammar, {1: before("V1"), 2: before("V2")}))
    assert brute_force.sentences(plain.grammar, 3) == {("the", "dog", "barks"), ("the", "dogs", "bark")}


def test_example_4_1_has_one_tree():
    constrained = oracle.CONSTRAINED_ARITHMETIC
    (tree,) = ConstrainedEarley(constrained).forest("a+a*a").derivations()
    assert oracle.brackets(oracle.labelled(constrained.grammar, tree)) == "E(E(a), +, E(E(a), *, E(a)))"
    assert oracle.plain_derivations(to_plain(constrained), "a+a*a") == [tree]


def test_example_5_3_ends_in_five_productions():
    grammar = Grammar.of("S -> a S a | b S b | a | b | e")
    not_a, not_b = Not(Context(("a",))), Not(Context(("b",)))
    plain = to_plain(
        ConstrainedGrammar(grammar, dict(enumerate([not_a, not_b, not_a, not_b, All((not_a, not_b))])))
    )
    assert written_rules(plain) == {"S1 -> a S2 a", "S1 -> a", "S2 -> b S1 b", "S2 -> b", "S -> e"}
