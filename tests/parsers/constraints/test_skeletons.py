import random

from kwls_parsers import Grammar
from kwls_parsers.constraints import Earley
from kwls_parsers.constraints.neighbours import allowed_contexts
from kwls_parsers.constraints.skeletons import infer_grammar, minimal_grammar, same_structure
from tests.parsers import brute_force
from tests.parsers.constraints import oracle


def trees(grammar, longest):
    engine = Earley(grammar)
    words = [()]
    for word in words:
        if len(word) < longest:
            words += [(*word, terminal) for terminal in sorted(engine.expected(word))]
    return [oracle.labelled(grammar, tree) for word in words for tree in engine.forest(word).derivations()]


def skeleton(tree):
    symbol, rule, children = tree
    if len(children) == 1 and children[0][1] is not None:
        return skeleton(children[0])
    return symbol if rule is None else tuple(map(skeleton, children))


def skeletons(grammar, longest):
    return set(map(skeleton, trees(grammar, longest)))


def head_of(grammar, terminal):
    (head,) = {rule.head for rule in grammar.rules if terminal in rule.body}
    return head


def test_example_5_1_has_twelve_rules_and_these_contexts():
    sample = list(map(skeleton, trees(oracle.ARITHMETIC, 9)))
    for grammar in infer_grammar(sample), minimal_grammar(oracle.ARITHMETIC):
        assert same_structure(grammar, oracle.ARITHMETIC)
        assert [sum(each in rule.body for rule in grammar.rules) for each in "a(+*"] == [1, 3, 6, 2]
        assert sum(rule.head != grammar.start for rule in grammar.rules) == 12
        contexts = allowed_contexts(grammar, 1)
        for terminal, left, right in [("*", "+(", "+*)"), ("+", "(", "+)"), ("a", "+*(", "+*)")]:
            assert contexts[head_of(grammar, terminal)] == ({(), *zip(left)}, {(), *zip(right)})


def test_example_5_2_has_these_right_contexts():
    typed = Grammar.of("S -> X ; | Y ;", "X -> X o X | x", "Y -> Y o Y | y")
    assert allowed_contexts(typed, 2)["X"].right == {(";",), ("o", "X"), ("o", "x")}
    assert len(minimal_grammar(typed).rules) == len(typed.rules) + 1


def test_minimal_and_inferred_grammars_keep_the_skeletons():
    rng = random.Random(10)
    for _ in range(60):
        grammar = oracle.random_constrained(rng).grammar
        sample = skeletons(grammar, 4)
        minimal = minimal_grammar(grammar)
        assert skeletons(minimal, 4) == sample
        assert len(minimal_grammar(minimal).rules) == len(minimal.rules)
        longest = max(map(len, brute_force.sentences(grammar, 4)))
        if not grammar.nullable:
            assert skeletons(infer_grammar(sorted(sample, key=repr)), longest) == sample


def test_interchangeable_nonterminals_become_one():
    grammar = minimal_grammar(Grammar.of("S -> A N1 | B N1", "A -> a", "B -> b"))
    assert sorted(map(str, grammar.rules)) == ["N_0 -> N_2", "N_1 -> a", "N_1 -> b", "N_2 -> N_1 N1"]


def test_one_language_with_two_structures():
    assert not same_structure(Grammar.of("S -> a S | a"), Grammar.of("S -> S a | a"))


def test_contexts_hold_those_of_every_tree():
    rng = random.Random(11)
    for _ in range(30):
        grammar = oracle.random_constrained(rng).grammar
        contexts = allowed_contexts(grammar, 2)
        for analysis in set().union(*(oracle.proper_analyses([tree]) for tree in trees(grammar, 3))):
            for place, symbol in enumerate(analysis):
                if symbol not in grammar.terminals:
                    assert analysis[:place][-2:] in contexts[symbol].left
                    assert analysis[place + 1 :][:2] in contexts[symbol].right


def test_a_deep_skeleton():
    deep = ("a",)
    for _ in range(1010):
        deep = (deep,)
    assert brute_force.sentences(infer_grammar([deep]), 1) == {("a",)}
