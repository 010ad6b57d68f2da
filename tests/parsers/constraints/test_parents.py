"""The short cut for constraints on a node's parent, against filtering every tree."""

from random import Random

from kwls_parsers import Tree, build_tree
from kwls_parsers.constraints import ConstrainedGrammar, Domination, Earley, Not, Some, to_plain
from tests.parsers.brute_force import derivations, random_grammar, sentences


def is_valid(grammar, tree, allowed, parent=None):
    head = grammar.rules[tree.rule].head
    inner = (child for child in tree.children if isinstance(child, Tree))
    return parent in allowed.get(tree.rule, {parent}) and all(
        is_valid(grammar, each, allowed, head) for each in inner
    )


def test_the_plain_grammar_has_just_the_valid_trees():
    rng, kept, dropped = Random(3), 0, 0
    for _ in range(150):
        grammar = random_grammar(rng, lengths=(1, 2, 2, 3))
        if any(
            len(rule.body) == 1 and rule.body[0] in "SAB"[: "SAB".index(rule.head) + 1]
            for rule in grammar.rules
        ):
            continue  # It might have a cycle.
        constraints, allowed = {}, {}
        for rule in rng.sample(range(len(grammar.rules)), 2):
            parents = rng.sample("SAB", rng.randint(1, 2))
            under = Some(tuple(Domination((parent,)) for parent in parents))
            negated = rng.random() < 0.6
            constraints[rule] = Not(under) if negated else under
            allowed[rule] = {None, *"SAB"} - set(parents) if negated else set(parents)
        plain = to_plain(ConstrainedGrammar(grammar, constraints))
        engine = Earley(plain.grammar)
        for word in sentences(grammar, 4):
            trees = derivations(grammar, word)
            valid = {each for each in trees if is_valid(grammar, build_tree(grammar, each), allowed)}
            assert sorted(map(plain.restore, engine.forest(word).derivations())) == sorted(valid)
            kept, dropped = kept + len(valid), dropped + len(trees - valid)
    assert min(kept, dropped) > 30
