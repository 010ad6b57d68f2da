"""Random affix grammars, through the parser, the evaluator and the conversion, against the definition."""

import random
from collections import Counter
from itertools import product

from kwls_parsers import Grammar
from kwls_parsers.affix import (
    ANY,
    UNEQUAL,
    AffixGrammar,
    AffixParser,
    AffixRule,
    Call,
    Derived,
    Evaluator,
    Form,
    Inherited,
    Predicate,
    Variable,
    affix,
    check,
    to_plain,
)
from kwls_parsers.affix.grammar import variables
from kwls_parsers.lr import LR, Conflicts
from tests.parsers.affix.notation import affix_grammar
from tests.parsers.affix.oracle import evaluate
from tests.parsers.brute_force import derivations, random_grammar, sentences, strings, viable_prefixes
from tests.parsers.lr.test_lr import rival_grammar

ONE, TWO = affix("one"), affix("two")


def wrap(log, value):
    log.append(("wrap", value))
    return None if value is TWO else (affix("list", value),)


def accept(log, value):
    log.append(("accept", value))
    return None if value is ONE else ()


PREDICATES = {"wrap": Predicate(1, 1, wrap), "accept": Predicate(1, 0, accept), "unequal": UNEQUAL}


def decorate(rng, skeleton, inherits):
    heads = sorted({rule.head for rule in skeleton.rules})
    signatures = {}
    for head in heads:
        places = [Inherited()] * rng.randint(0, 2 * inherits) + [Derived()] * rng.randint(0, 2)
        signatures[head] = tuple(rng.sample(places, len(places)))
    blank = AffixGrammar((), skeleton.start, skeleton.terminals, signatures, PREDICATES)

    def term(names):
        if names and rng.random() < 0.7:
            return Variable(rng.choice(names))
        name, arity = rng.choice([("one", 0), ("one", 0), ("two", 0), ("list", 1), ("pair", 2)])
        return Form(name, tuple(term(names) for _ in range(arity)))

    def decorated(rule):
        given = [term("WXYZ") for _ in signatures[rule.head]]
        known = [name for arg in blank.split(Call(rule.head, given))[0] for name in variables(arg)]
        symbols, body = list(rule.body), []
        for _ in range(rng.choice([0, 0, 1, 2])):
            symbols.insert(
                rng.randint(0, len(symbols)) if inherits else len(symbols), rng.choice(list(PREDICATES))
            )
        for symbol in symbols:
            places = blank.signature(Call(symbol, (None,) * rng.choice([0, 0, 1, 2])))
            body.append(
                Call(symbol, tuple(term(known if each == Inherited() else "WXYZ") for each in places))
            )
            known += variables(*blank.split(body[-1])[1])
        args = [
            arg if each == Inherited() else term(known)
            for arg, each in zip(given, signatures[rule.head], strict=True)
        ]
        return AffixRule(Call(rule.head, tuple(args)), tuple(body))

    rules = tuple(map(decorated, skeleton.rules))
    return AffixGrammar(rules, skeleton.start, skeleton.terminals, signatures, PREDICATES)


def inherited_for(rng, grammar, choices):
    return tuple(rng.choices(choices, k=grammar.signatures[grammar.start].count(Inherited())))


def test_a_deterministic_skeleton_is_parsed_as_lr_and_the_definition_say():
    rng, seen = random.Random(2), Counter()
    for number in range(450):
        skeleton = (rival_grammar if number % 5 == 0 else random_grammar)(rng)
        try:
            plain = LR(skeleton)
        except Conflicts:
            continue
        inherits = rng.random() < 0.6
        grammar = decorate(rng, skeleton, inherits)
        assert check(grammar) == []
        try:
            parser = AffixParser(grammar, multi_predicate=False)
        except Conflicts as refusal:
            assert inherits
            assert all(
                each.rule is None or each.dot <= len(skeleton.rules[each.rule].body)
                for each in refusal.conflicts[0].readings
            )
            continue
        evaluator = Evaluator(grammar)
        viable = viable_prefixes(skeleton, 4)
        for word in strings("abc", 4):
            if word[:-1] not in viable:
                continue
            kinds, inherited = [*word, ""], inherited_for(rng, grammar, [ONE, ANY, affix("list", ANY)])
            logs = [], [], []
            stop, derived, failures = parser.read(kinds, kinds, 0, inherited, logs[0])
            reading = plain.read(word)
            assert (stop, derived is None) == (reading.stop, reading.derivation is None)
            if derived is not None:
                assert (derived, failures) == evaluator.evaluate(
                    reading.derivation, kinds, 0, inherited, logs[1]
                )
                assert (derived, failures) == evaluate(grammar, reading.derivation, kinds, inherited, logs[2])
                assert logs[0] == logs[1] == logs[2]
                seen[inherits, bool(failures), bool(logs[0])] += 1
    assert len(seen) == 8


def short_trees(grammar: Grammar):
    return [
        (word, tree)
        for word in sorted(sentences(grammar, 3))
        for tree in sorted(derivations(grammar, word))[:3]
    ]


def test_any_grammar_is_evaluated_as_defined_and_means_the_same_once_plain():
    rng, seen = random.Random(3), Counter()
    for _ in range(120):
        grammar = decorate(rng, random_grammar(rng, lengths=(1, 1, 2, 2, 3)), inherits=True)
        evaluator = Evaluator(grammar)
        plain_grammars = [to_plain(grammar, simplify) for simplify in (False, True)]
        for plain in plain_grammars:
            assert (check(plain), plain.skeleton) == ([], grammar.skeleton)
            for rule in plain.rules:
                defined = plain.split(rule.head)[0] + [
                    arg for call in rule.body for arg in plain.split(call)[1]
                ]
                assert len(defined) == len({arg.name for arg in defined if isinstance(arg, Variable)})
        others = list(map(Evaluator, plain_grammars))
        for word, tree in short_trees(grammar.skeleton):
            inherited = inherited_for(rng, grammar, [ONE, TWO, affix("list", ONE)])
            logs = [], []
            derived, failures = evaluator.evaluate(tree, word, 0, inherited, logs[0])
            assert (derived, failures) == evaluate(grammar, tree, word, inherited, logs[1])
            assert logs[0] == logs[1]
            for other in others:
                other_derived, other_failures = other.evaluate(tree, word, 0, inherited, [])
                assert bool(other_failures) == bool(failures)
                assert failures or other_derived == derived
            seen[bool(failures)] += 1
    assert min(seen[True], seen[False]) > 50


def test_multi_predicate_states_find_the_one_tree_that_does_not_fail():
    rng, seen = random.Random(4), Counter()
    rivals = [
        ("(one, Y) ->", "(two, Y) ->", "(list(X), Y) ->"),
        ("(Y, Y) ->", "(X, Y) -> unequal(X, Y)"),
        ("(list(Y), Y) ->", "(list(X), Y) -> unequal(X, Y)", "(one, Y) ->"),
        ("(X, Y) -> wrap(X, list(one))", "(X, Y) -> wrap(X, list(list(Z)))"),
    ]
    bodies = ["a", "a b", "b", "", "a B(Y)", "B(Y)", "B(one) b", "a accept(two)"]
    values = [ONE, TWO, affix("list", ONE)]
    for _ in range(60):
        rules = [f"A{head} {rng.choice(bodies)}" for head in rng.choice(rivals)]
        lines = ["S(X, Y) -> A(X, Y) c", *rules, "B(one) -> a", "B(two) -> a"]
        grammar = affix_grammar("\n".join(lines), PREDICATES, S="ii", A="ii", B="i")
        try:
            parser = AffixParser(grammar)
        except Conflicts:
            continue
        for word, inherited in product(sorted(sentences(grammar.skeleton, 3)), product(values, repeat=2)):
            trees = derivations(grammar.skeleton, word)
            sound = sum(not evaluate(grammar, tree, word, inherited, [])[1] for tree in trees)
            assert (parser.read([*word, ""], word, 0, inherited, []) == (len(word), (), [])) == sound
            seen[parser.is_affix_directed, sound, len(trees) > 1] += 1
    assert min(seen[True, 1, True], seen[True, 0, True]) > 20
