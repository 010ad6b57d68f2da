"""The figures and results of Watt's thesis."""

import re

import pytest
from attrs import evolve

from benchmarks import watt
from kwls_parsers import Grammar
from kwls_parsers.affix import (
    LOOK_UP,
    UNEQUAL,
    AffixParser,
    AffixRule,
    Call,
    Form,
    Predicate,
    affix,
    check,
    to_plain,
)
from kwls_parsers.affix.auxiliary import AuxiliaryGrammar
from kwls_parsers.lr import LR, Conflicts
from tests.parsers.affix.notation import affix_grammar, tokens

FIGURE_3_1 = affix_grammar(
    """
    program -> begin stmts(entry(entry(entry(empty, x, b), y, i), z, a(b))) end
    stmts(L) -> stmt(L) | stmts(L) ; stmt(L)
    stmt(L) -> vble(L, M) := vble(L, M)
    vble(L, M) -> tag(T) identify(L, T, M) | vble(L, a(M)) [ vble(L, i) ]
    tag(x) -> x
    tag(y) -> y
    tag(z) -> z
    identify(entry(L, T, M), T, M) ->
    identify(entry(L, T1, M1), T, M) -> identify(L, T, M)
    """,
    stmts="i",
    stmt="i",
    vble="id",
    identify="iid",
)

FIGURE_4_11 = affix_grammar(
    """
    block -> var declns(L) begin stmts(L) end
    declns(empty) ->
    declns(entry(L, G, T)) -> declns(L) tag(G) : type(T) ; local(L, G, undefined)
    stmts(L) -> stmt(L) | stmts(L) ; stmt(L)
    stmt(L) -> variable(L, T) := variable(L, T)
    variable(L, T) -> tag(G) local(L, G, type(T)) | variable(L, array(S, T)) [ variable(L, simple(S)) ]
    tag(w) -> w
    tag(x) -> x
    tag(y) -> y
    tag(z) -> z
    type(simple(integer)) -> integer
    type(simple(boolean)) -> boolean
    type(array(S, T)) -> array [ type(simple(S)) ] of type(T)
    local(entry(L, G, T), G, type(T)) ->
    local(entry(L, G1, T1), G, Q) -> uneqtag(G1, G) local(L, G, Q)
    local(empty, G, undefined) ->
    """,
    {"uneqtag": UNEQUAL},
    stmts="i",
    stmt="i",
    variable="id",
    local="iid",
)

FIGURE_4_12 = Grammar.of(
    "block -> var declns begin stmts end",
    "declns -> | declns tag : type ;",
    "stmts -> stmt | stmts ; stmt",
    "stmt -> variable := variable",
    "variable -> tag | variable [ variable ]",
    "tag -> w | x | y | z",
    "type -> integer | boolean | array [ type ] of type",
)


def nested(depth):
    source = f"{'x [ ' * depth} z {'] ' * depth}"
    return f"var z : integer ; x : array [ integer ] of integer ; begin z := {source} end"


def shown(rule):
    """With the variables numbered as they come."""
    numbers = {}

    def show(call):
        args = ",".join(str(numbers.setdefault(arg.name, len(numbers))) for arg in call.args)
        return f"{call.symbol}({args})" if args else call.symbol

    return " ".join([show(rule.head), "->", *map(show, rule.body)])


def accepts(parser, text, *inherited):
    kinds, texts = tokens(text)
    stop, derived, failures = parser.read(kinds, texts, 0, inherited)
    return stop == len(kinds) - 1 and derived is not None and not failures


def head_rules(grammar):
    return [
        re.sub(r"<marker-(\d+)>", r"#\1", str(rule)) for rule in AuxiliaryGrammar(grammar).head_grammar.rules
    ]


def test_figure_3_1_converts_to_figure_3_3():
    assert check(FIGURE_3_1) == []
    assert list(map(shown, to_plain(FIGURE_3_1, simplify=False).rules)) == [
        "program -> begin synthesise-empty(0) synthesise-x(1) synthesise-b(2) synthesise-entry(0,1,2,3)"
        " synthesise-y(4) synthesise-i(5) synthesise-entry(3,4,5,6)"
        " synthesise-z(7) synthesise-b(8) synthesise-a(8,9) synthesise-entry(6,7,9,10) stmts(10) end",
        "stmts(0) -> stmt(0)",
        "stmts(0) -> stmts(0) ; stmt(0)",
        "stmt(0) -> vble(0,1) := vble(0,2) equal(2,1)",
        "vble(0,1) -> tag(2) identify(0,2,1)",
        "vble(0,1) -> vble(0,2) analyse-a(2,1) [ vble(0,3) analyse-i(3) ]",
        "tag(0) -> x synthesise-x(0)",
        "tag(0) -> y synthesise-y(0)",
        "tag(0) -> z synthesise-z(0)",
        "identify(0,1,2) -> analyse-entry(0,3,4,2) equal(4,1)",
        "identify(0,1,2) -> analyse-entry(0,3,4,5) identify(3,1,2)",
    ]


@pytest.mark.parametrize(
    ("rule", "simplified"),
    [
        ("s -> x(F) v(d(f(F))) w(d(f(F)))", "s -> x(0) synthesise-f(0,1) synthesise-d(1,2) v(2) w(2)"),
        ("s -> x(d(f(F))) v(d(f(F)))", "s -> x(0) analyse-d(0,1) analyse-f(1,2) v(0)"),
        ("v(d(f(F))) -> x(d(f(F)))", "v(0) -> analyse-d(0,1) analyse-f(1,2) x(3) equal(3,0)"),
    ],
)
def test_the_three_simplifications_of_section_4_3(rule, simplified):
    assert shown(to_plain(affix_grammar(rule, v="i", w="i", x="d")).rules[0]) == simplified


def test_left_recursion_that_repeats_a_form():
    parser = AffixParser(affix_grammar("v(d(D), D) -> v(d(D), E) a | b", v="id"))
    assert parser.read(*tokens("b a a"), 0, (affix("d", "x"),)) == (3, ("x",), [])


def test_left_recursion_that_changes_an_inherited_affix_is_refused():
    with pytest.raises(Conflicts) as refusal:
        AffixParser(affix_grammar("v(D) -> v(d(D)) a | b", v="i"))
    assert {(each.rule, each.dot) for each in refusal.value.conflicts[0].readings} == {(0, 0), (1, 0)}


def test_figure_2_6_needs_one_copy_besides_that_for_its_predicate():
    def constant(name):
        return Predicate(0, 1, lambda host: (affix(name),))

    grammar = affix_grammar(
        """
        block -> var declns(L) begin stmts(L) end
        declns(L) -> empty(L) | declns(L1) name(T) : type(M) ; declare(L1, T, M, L)
        stmts(L) -> stmt(L) | stmts(L) ; stmt(L)
        stmt(L) -> vble(L, M) := vble(L, M1) equal(M1, M)
        vble(L, M) -> name(T) identify(L, T, M)
        type(M) -> int modei(M) | bool modeb(M)
        """,
        {name: constant(name) for name in ("empty", "modei", "modeb")}
        | {
            "declare": Predicate(3, 1, lambda host, *parts: (affix("entry", *parts),)),
            "equal": Predicate(2, 0, lambda host, left, right: () if left is right else None),
            "identify": LOOK_UP,
        },
        stmts="i",
        stmt="i",
        vble="id",
    )
    assert [rule for rule in head_rules(grammar) if "#" in rule] == ["stmt -> vble := #1 vble", "#1 ->"]
    parser = AffixParser(grammar)
    assert parser.describe().startswith("AF-LR(0)")
    assert accepts(parser, "var name=x : int ; name=y : int ; begin name=y := name=x end")
    assert not accepts(parser, "var name=x : bool ; name=y : int ; begin name=y := name=x end")


def test_copies_that_are_similar_once_shortened_are_one():
    grammar = affix_grammar(
        "s -> x(M) x(L) v(M) | x(Z) x(Z1) x(M1) x(K) v(M1) | x(M) x(L) x(N) v(M)", x="d", v="i"
    )
    assert head_rules(grammar) == ["s -> x x #1 v", "s -> x x x x #1 v", "s -> x x x #2 v", "#1 ->", "#2 ->"]


def test_figure_2_13_goes_round_a_loop_of_multi_predicate_states():
    truncate = Predicate(1, 1, lambda host, word: (word[1:],) if word else None)
    grammar = affix_grammar(
        "v(T, T) -> s \n v(T1, T2) -> unequal(T1, T2) truncate(T2, T3) v(T1, T3) t",
        {"unequal": UNEQUAL, "truncate": truncate},
        v="ii",
    )
    parser = AffixParser(grammar)
    assert [accepts(parser, "s" + " t" * count, "c", "ccc") for count in range(4)] == [
        False,
        False,
        True,
        False,
    ]


def test_figure_4_7_chooses_by_the_form_of_an_affix():
    grammar = affix_grammar(
        """
        parameter(value(T)) -> source(T)
        parameter(reference(T)) -> variable(T)
        source(T) -> variable(T)
        source(integer) -> number
        variable(integer) -> name
        """,
        parameter="i",
        source="i",
    )
    with pytest.raises(Conflicts):
        AffixParser(grammar, multi_predicate=False)
    parser = AffixParser(grammar)
    verdicts = [
        accepts(parser, word, affix(mode, affix("integer")))
        for mode in ("value", "reference")
        for word in ("name", "number")
    ]
    assert (parser.is_affix_directed, verdicts) == (True, [True, True, True, False])


@pytest.mark.parametrize(
    ("program", "length", "with_affixes", "without"),
    [
        ("var x : integer ; y : integer ; begin y := x end", 14, 20, 14),
        (
            "var w : array [ boolean ] of integer ; z : boolean ; y : integer ;"
            " begin y := w [ z ] ; w [ z ] := y end",
            *(33, 49, 31),
        ),
        (nested(8), 43, 55, 40),
        (nested(16), 67, 87, 64),
        (nested(24), 91, 119, 88),
    ],
)
def test_the_reductions_of_figure_4_14(program, length, with_affixes, without):
    counting = evolve(
        FIGURE_4_11,
        rules=tuple(
            AffixRule(rule.head, (*rule.body, Call("count", (Form("one"),)))) for rule in FIGURE_4_11.rules
        ),
        predicates={"uneqtag": UNEQUAL, "count": Predicate(1, 0, lambda host, one: host.append(one) or ())},
    )
    reductions = []
    assert AffixParser(counting).read(*tokens(program), host=reductions) == (length, (), [])
    assert len(reductions) == with_affixes
    assert len(LR(FIGURE_4_12).read(program.split()).derivation) == without


@pytest.mark.parametrize(
    ("program", "errors"),
    [
        (" ".join(watt.program(20)), 0),
        ("var x : integer ; x : integer ; begin x := x end", 1),
        ("var x : integer ; begin x := y [ x ] end", 1),
        ("var x : integer ; y : boolean ; begin x := y ; x [ x ] := y end", 2),
        ("var x : integer ; y : array [ boolean ] of integer ; begin x := y [ x ] end", 1),
        ("var y : array [ array [ integer ] of integer ] of integer ; begin y := y end", 1),
    ],
)
def test_figure_4_11_and_both_sides_of_the_benchmark_agree(program, errors):
    kinds, texts = watt.tokens(program.split())
    assert len(AffixParser(FIGURE_4_11).read(*tokens(program))[2]) == errors
    assert len(AffixParser(watt.figure_4_11()).read(kinds, texts)[2]) == errors
    assert watt.count_errors(LR(watt.FIGURE_4_12), kinds, texts) == errors


def test_figure_4_11_is_lalr1_but_for_its_multi_predicate_states():
    parser = AffixParser(FIGURE_4_11)
    assert parser.is_affix_directed
    assert parser.describe().startswith("AF-LALR(1)")
    assert LR(FIGURE_4_12).grammar_class == "LALR(1)"
