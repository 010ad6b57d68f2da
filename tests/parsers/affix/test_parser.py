import gc
import pickle
import weakref

import pytest

from kwls_parsers import LimitExceeded, UnsuitableGrammar
from kwls_parsers.affix import (
    ANY,
    LOOK_UP,
    UNEQUAL,
    AffixGrammar,
    AffixParser,
    AffixRule,
    Call,
    Derived,
    Evaluator,
    Failure,
    Form,
    Inherited,
    Predicate,
    Problem,
    Variable,
    affix,
    check,
    one_of,
    to_plain,
    unify,
)
from kwls_parsers.lr import LR, Conflicts
from tests.parsers.affix.notation import affix_grammar, tokens

NUMBER, TEXT, BOOLEAN = map(affix, ("number", "text", "boolean"))
TYPES = {"n": NUMBER, "t": TEXT, "b": BOOLEAN, "ns": affix("list", NUMBER)}


def use(uses, name, index):
    uses.append((name, index))
    return (TYPES[name],) if name in TYPES else None


EXPRESSIONS = affix_grammar(
    """
    test(T) -> sum(T)
    test(boolean) -> sum(T) == sum(T)
    sum(T) -> item(T) | sum(T) + item(T) addable(T)
    sum(number) -> sum(number) - item(number)
    item(T) -> name(N, I) use(N, I, T) | '(' test(T) ')' | item(list(T)) [ test(number) ]
    item(list(T)) -> [ test(T) ]
    item(number) -> 1
    """,
    {"use": Predicate(2, 1, use), "addable": one_of(NUMBER, TEXT, affix("list", ANY))},
)
PARSER = AffixParser(EXPRESSIONS)


def named(text):
    return tokens(" ".join(f"name={word}" if word.islower() else word for word in text.split()))


@pytest.mark.parametrize(
    ("text", "derived", "failures"),
    [
        ("ns [ 1 ] + n - 1", NUMBER, []),
        ("t - 1", NUMBER, [Failure(4, 0, 0, 1, TEXT, NUMBER)]),
        (
            "n + ( t + t ) + b + 1",
            NUMBER,
            [Failure(3, 2, 2, 7, TEXT, NUMBER), Failure(3, 3, 0, 9, (BOOLEAN,), None)],
        ),
        ("b + b == n", BOOLEAN, [Failure(3, 3, 0, 3, (BOOLEAN,), None)]),
        ("n [ 1 ] + t", TEXT, [Failure(7, 0, 0, 1, NUMBER, affix("list", ANY))]),
        ("unknown [ 1 ] [ 1 ]", ANY, [Failure(5, 1, 0, 1, ("unknown", 0), None)]),
        ("[ unknown ] + ns", TYPES["ns"], [Failure(5, 1, 1, 2, ("unknown", 1), None)]),
    ],
)
def test_types_and_failures(text, derived, failures):
    kinds, texts = named(text)
    assert PARSER.read(kinds, texts, 0, (), []) == (len(kinds) - 1, (derived,), failures)
    derivation = LR(EXPRESSIONS.skeleton).read(kinds).derivation
    assert Evaluator(EXPRESSIONS).evaluate(derivation, texts, 0, (), []) == ((derived,), failures)


def test_reads_from_the_middle_up_to_a_token_that_it_knows():
    uses = []
    assert PARSER.read(*named("PUT n + n ) t"), 1, (), uses) == (4, (NUMBER,), [])
    assert uses == [("n", 1), ("n", 3)]


def test_a_broken_expression_has_no_failures():
    assert PARSER.read(*named("t - 1 + IN"), 0, (), []) == (4, None, [])


def test_long_look_ahead_calls_each_predicate_once():
    note = Predicate(1, 0, lambda log, what: log.append(what.name) or ())
    grammar = affix_grammar("s -> p a | q a b c \n p -> x note(p) \n q -> x note(q)", {"note": note})
    for text, stop, notes in [
        ("x a", 2, ["p"]),
        ("x a c", 2, ["p"]),
        ("x a b c", 4, ["q"]),
        ("x a b a", 3, []),
    ]:
        log = []
        assert (AffixParser(grammar).read(*tokens(text), host=log)[0], log) == (stop, notes)


def test_nesting_and_affixes_go_to_any_depth():
    depth = 3000
    kinds, texts = named(f"{'[ ' * depth} unknown {'] ' * depth} + {'[ ' * depth} 1 {'] ' * depth}")
    _, (derived,), failures = PARSER.read(kinds, texts, 0, (), [])
    assert (repr(derived), len(failures)) == ("list(" * depth + "number" + ")" * depth, 1)
    derivation = LR(EXPRESSIONS.skeleton).read(kinds).derivation
    assert Evaluator(EXPRESSIONS).evaluate(derivation, texts, host=[]) == ((derived,), failures)


def test_terms_go_to_any_depth():
    term, value = Variable("T"), NUMBER
    for _ in range(1500):
        term, value = Form("list", (term,)), affix("list", value)
    rules = (AffixRule(Call("s", (term, Form("box", (term,)))), ()),)
    grammar = AffixGrammar(rules, "s", frozenset(), {"s": (Inherited(), Derived())})
    for each in (grammar, to_plain(grammar)):
        assert AffixParser(each).read([""], [""], 0, (value,)) == (0, (affix("box", value),), [])


def test_a_grammar_that_computes_for_ever_is_stopped():
    grammar = affix_grammar("v(stop) -> a \n v(go) -> x(G) v(G) \n x(go) ->", v="i")
    with pytest.raises(LimitExceeded):
        AffixParser(grammar).read(*tokens("a"), 0, (affix("go"),))


def test_no_text_of_a_grammar_becomes_code():
    odd = "\"'\n)]: raise SystemExit #"
    form = Form(odd, (Variable(odd),))
    rule = AffixRule(Call("s", (form,)), (Call(odd, (Variable(odd),)), Call(odd + "?", (form, form))))
    predicates = {odd + "?": Predicate(1, 1, lambda host, value: (value,))}
    parser = AffixParser(AffixGrammar((rule,), "s", frozenset([odd]), {"s": (Derived(),)}, predicates))
    assert parser.read([odd, ""], [odd, ""]) == (1, (affix(odd, odd),), [])


def test_conflicts_name_the_authors_rules():
    with pytest.raises(Conflicts) as refusal:
        AffixParser(affix_grammar("e(L, T) -> e(L, T) + e(L, T) \n e(L, number) -> a", e="id"))
    (conflict,) = refusal.value.conflicts
    assert str(conflict) == "a + a • + a"
    assert {(each.rule, each.dot, each.start) for each in conflict.readings} == {(0, 3, 0), (0, 1, 2)}


def test_the_start_symbol_must_get_its_inherited_affixes():
    with pytest.raises(ValueError, match="test has 0 inherited affixes, not 1"):
        PARSER.read([""], [""], 0, (NUMBER,))
    with pytest.raises(ValueError, match="test has 0 inherited affixes, not 1"):
        Evaluator(EXPRESSIONS).evaluate((9, 2, 0), ["1"], 0, (NUMBER,))


@pytest.mark.parametrize(
    ("rule", "problems"),
    [
        ("s -> out(T) in(T)", []),
        ("s -> in(T) out(T)", [(0, "used-too-early", "T")]),
        ("s -> in(T) in(T)", [(0, "undefined-variable", "T")]),
        ("out(list(T)) -> a", [(-1, "undefined-variable", "T")]),
        ("s -> a(X, Y, Z) out in(T)", [(0, "wrong-arity", "a"), (1, "wrong-arity", "out")]),
        ("s -> out(list(x)) out(list)", [(0, "wrong-form", "x"), (1, "wrong-form", "list")]),
        ("s -> out(list(T)) tag(T)", [(1, "domain-clash", "T")]),
        ("s -> odd(T)", [(0, "unknown-domain", "ODD")]),
        ("unequal(A, B) ->", [(-1, "bad-head", "unequal")]),
    ],
)
def test_well_formedness(rule, problems):
    domains = {"TYPE": {"number": (), "list": ("TYPE",)}, "TAG": {"x": ()}}
    signatures = {
        "in": [Inherited("TYPE")],
        "out": [Derived("TYPE")],
        "tag": [Derived("TAG")],
        "odd": [Derived("ODD")],
    }
    grammar = affix_grammar(rule, {"unequal": UNEQUAL}, domains, **signatures)
    assert check(grammar) == [Problem(0, *problem) for problem in problems]


@pytest.mark.parametrize("build", [AffixParser, Evaluator, to_plain])
def test_a_grammar_that_cannot_run_is_refused(build):
    with pytest.raises(UnsuitableGrammar, match="rule 0: T never gets a value"):
        build(affix_grammar("s(T) -> a"))


def test_an_unknown_symbol_is_a_problem():
    grammar = AffixGrammar((AffixRule(Call("s"), (Call("missing"),)),), "s", frozenset())
    assert check(grammar) == [Problem(0, 0, "unknown-symbol", "missing")]


def test_affixes_are_interned_and_collected():
    value = affix("pair", "unused", ANY)
    assert pickle.loads(pickle.dumps(value)) is value is affix("pair", "unused", ANY)
    innermost = weakref.ref(value)
    for _ in range(50_000):
        value = affix("list", value)
    del value
    gc.collect()
    assert innermost() is None


def test_unifying_shared_parts_takes_linear_time():
    vague, exact = ANY, NUMBER
    for _ in range(200):
        vague, exact = affix("pair", vague, vague), affix("pair", exact, exact)
    assert unify(vague, exact) is exact
    assert unify(affix("pair", ANY, TEXT), affix("pair", NUMBER, ANY)) is affix("pair", NUMBER, TEXT)
    assert unify(affix("ANY"), NUMBER) is None


def test_built_in_predicates_never_fail_on_any():
    names = affix("entry", affix("entry", affix("empty"), "x", NUMBER), "x", TEXT)
    assert [LOOK_UP.function(None, names, name) for name in ("x", "y", ANY)] == [(TEXT,), None, (ANY,)]
    assert LOOK_UP.function(None, affix("entry", ANY, "x", TEXT), "y") == (ANY,)
    assert [UNEQUAL.function(None, *pair) for pair in ("xx", "xy", (ANY, ANY))] == [None, (), ()]
    assert [one_of(NUMBER).function(None, value) for value in (NUMBER, TEXT, ANY)] == [(), None, ()]
