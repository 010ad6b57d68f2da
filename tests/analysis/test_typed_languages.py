"""Calls, members, inherited affixes and inference, in the languages of `typed`."""

from itertools import pairwise
from random import Random

import pytest

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.diagnostics import diagnostics_of
from kwls.grammar.loader import load_grammar
from kwls.text.lines import Splice
from tests import markers
from tests.analysis import typed
from tests.analysis.editing import TYPED_MATERIALS
from tests.robustness.test_growth import lines_run


def check(language, text, *expected):
    markers.check(f"{text}\n--- {language}.kwg\n{typed.GRAMMARS[language]}", *expected, name=f"a.{language}")


def open_document(tmp_path, grammar, text):
    (tmp_path / "g.kwg").write_text(grammar, encoding="utf-8")
    document = Document(tmp_path / "a", load_grammar(tmp_path / "g.kwg", thorough=False).language, text)
    document.work()
    return document


LIST = "TYPE link = ^cell;\nTYPE cell = RECORD\n  size: n;\n  next: link;\nEND;\nVAR head: link;\n"
PAIR = "DEF pair\n  IN a = n\n  OUT b = n\n: n IS LEAVE pair; END\n"

ORDERED = [
    (LIST + "LET head^.next^.next^.size = 1;",),
    (LIST + "LET head^.next^.‸sise = 1;", "undefined-name: sise is not a field of cell"),
    (LIST + "LET head^.size = ‸head^.next;", "type-mismatch: link is not assignable to number"),
    (LIST + "LET ‸head^.size^ = 1;", "type-mismatch: number points to nothing"),
    (LIST + "WITH head^ DO WITH next^ DO LET size = ‸next; END END", "type-mismatch"),
    (LIST + "WITH head^ DO END LET ‸size = 1;", "undefined-name: size is not defined"),
    # What an unknown record might hold is not reported, and hides the type of an outer name.
    (LIST + "WITH ‸haed^ DO LET other = 1; LET head = 1; END", "undefined-name: haed is not defined"),
    ("TYPE p = ^p; VAR x: p; LET x^^^ = x;",),
    ("TYPE t = ‸t;", "undefined-name: t is used in its own definition"),
    ("TYPE t = RECORD\n  x: ‸t;\nEND;", "undefined-name: t is used in its own definition"),
    (
        "TYPE t = n;\nDEF f : n IS\n  VAR x: ‸t;\n  TYPE t = n;\n  LEAVE f;\nEND",
        "undefined-name: t is used before its definition",
    ),
    ("TYPE t = n;\nDEF f : t IS\n  TYPE t = n;\n  LEAVE f;\nEND",),
    (
        "TYPE a = ^n; TYPE b = ^n; TYPE c = a;\nVAR x: a; VAR y: b; VAR z: c;\nLET x = z; LET x = ‸y;",
        "type-mismatch: b is not assignable to a",
    ),
    (
        "VAR x,\n  y:\n  RECORD a: n;\nEND;\nLET x = y; LET x.a = ‸y;",
        "type-mismatch: record is not assignable to number",
    ),
    # The constants of an enumeration outlive a record, which is a scope only for fields.
    ("VAR r: RECORD c: ENUM red blue END; END;\nLET r.c = red; LET r.c = ‸1;", "type-mismatch"),
    ("TYPE t = 10 TO ‸9;", "type-mismatch"),
    ("TYPE t = n; LET ‸t = 1;", "undefined-name: t is a type, not a value"),
    ("VAR i: ^n;\nFOR i = 1 DO LET i = 2; END",),
    (PAIR + "CALL pair 1,\n  2;\nCALL pair 1‸;", "argument-count: pair takes 2 arguments, but has 1"),
    (PAIR + "CALL pair 1, 2, ‸3, 4;", "argument-count: pair takes 2 arguments, but has 4"),
    (PAIR + "CALL pair pair(1, 2), pair(pair(1‸), 2);", "argument-count"),
    (LIST + PAIR + "CALL pair ‸head, ‸head;", "type-mismatch", "type-mismatch"),
    ("DEF f\n  IN a ‸n\n  IN b = n\n: n IS LEAVE f; END\nCALL f 1;", "unexpected-token"),
    ("DEF f IN a = n : n IS LEAVE f; LET ‸; END\nCALL f 1, ‸2;", "unexpected-token", "argument-count"),
    (
        "DEF f IN a = n : n IS LEAVE f; RETURN f(a); END\n‸RETURN 1;",
        "not-allowed: there is nothing to return from",
    ),
    ("DEF ‸f : n IS END", "unused-name: f is never left"),
    ("DEF f IN a = n : n LATER\nDEF f : n IS LEAVE f; RETURN a; END CALL f 1;",),
    ("DEF f : n ‸LATER", "undefined-name: f is announced here, but never defined"),
    ("DEF f : n IS LEAVE f; END\nDEF ‸f : n IS LEAVE f; END", "duplicate-name"),
    (LIST + "CASE head OF\nWHEN head;\nWHEN ‸1;\nEND", "type-mismatch: expected link, found number"),
]

HOISTED = [
    (
        "SAME f(‸NEW c!), 1\nCLASS c\nEND\nDEF f(x: 1,)\nGIVES x",
        "type-mismatch: expected number, found object",
    ),
    ("SAME ‸f(), 1\nDEF f(x: 1, y?)\nGIVES 1", "argument-count: f takes 1 or 2 arguments, but has none"),
    ("DEF f(x: 1, y?)\nGIVES 1\nSAME f(1, ‸x = 2), 1", "argument-count: x has an argument already"),
    (
        "CLASS a\nLET x = 1\nEND\nCLASS b IS a\nEND\nSAME NEW b!.x, NEW b!.‸y",
        "undefined-name: y is not a value of b",
    ),
    ("CLASS a IS b\nEND\nCLASS b IS a\nEND\nSAME NEW a!.‸x, 1", "undefined-name"),
    (
        "SAME NEW p::a!, ‸NEW p::b!\nPACKAGE p\nCLASS a\nEND\nEND\nPACKAGE p\nCLASS b\nEND\nEND",
        "type-mismatch",
    ),
    ("PACKAGE p END\nLET x = NEW p::‸a!", "undefined-name: a is not a class or a package of p"),
    # Each would depend on the other.
    ("DEF f()\nGIVES [1 | g()]\nDEF g()\nGIVES [1 | f()]\nSAME f(), g()",),
    (
        "CLASS c\nLET x = 1\nEND\nSAME [NEW c! | [IT.x | IT]], ‸1",
        "type-mismatch: expected list of list of number, found number",
    ),
]

INFERRED = [
    ('DEF same x:\n  RETURN x\nLET a = same(1) + 1\nLET b = same("x") + "y"',),
    (
        "LET a = twice(1)\nLET b = twice(‸[1])\nDEF twice x:\n  RETURN x + x",
        "type-mismatch: expected number or text, found list of number",
    ),
    ('LET a = 1\nLET ‸a = "x"', "type-mismatch: expected number, found text"),
    ("DEF f t:\n  FOR x IN t:\n    LET y = x + 1\n  RETURN ‸t + t", "type-mismatch"),
    ("DEF f x:\n  LET ‸x = [x]\n  RETURN 1", "type-mismatch"),
    ("DEF f x:\n  RETURN [f(x)]",),
    ("DEF f x:\n  RETURN x\n  LET y = x‸\nLET z = 1", "type-mismatch: it may not return"),
    ("DEF f x:\n  FOR y IN x:\n    RETURN y‸", "type-mismatch: it may not return"),
]

TWO = "DEF f IN x = n IN y = LIST n : n IS END\n"
MIXED = [
    ("TYPE b = n; LET ‸b = n;", "undefined-name: b is a type, not a variable"),
    ("LET ‸n = n;", "undefined-name: n is a type, not a variable"),
    ("TYPE x = n; EACH {‸x = 1, 2};", "undefined-name: x is a type, not a variable"),
    ("PAIR x = LIST n; EACH {x = 1, ‸[2]};", "type-mismatch: expected number, found list of number"),
    ("LET x = LIST n; EACH {y = 1, ‸?x};", "type-mismatch: expected number, found list of number"),
    ("READ x AS\nLIST n;\nREAD x AS ‸n;", "type-mismatch: expected list of number, found number"),
    ("TYPE t =\nNEW;\nLET x = t; LET x = ‸n;", "type-mismatch: expected t, found number"),
    ("MARK m 1; MARK m 2; MARK k 1; GOTO k 1; GOTO ‸m [1];", "duplicate-name"),
    (TWO + "CALL f :y = [1],\n!b; CALL f :x = {z = 1, 2}, [1]; SEND f y = [1], x = 1, END",),
    (TWO + "SEND f y = ‸1, x = 1, END", "type-mismatch: expected list of number, found number"),
    # An argument that can't be judged must not shift those after it.
    (TWO + "CALL f !‸z, [1];", "undefined-name: z is not defined"),
    (TWO + "CALL f [1 ‸),\n[1];", "unexpected-token"),
    ("EACH 1, [IT, {x = IT, 1}], [[1], {y = IT, ‸1}];", "type-mismatch"),
]
CASES = [("ordered", ORDERED), ("hoisted", HOISTED), ("inferred", INFERRED), ("mixed", MIXED)]


@pytest.mark.parametrize(("language", "case"), [(name, each) for name, cases in CASES for each in cases])
def test_each_mistake_is_one_error_at_its_place(language, case):
    check(language, *case)


@pytest.mark.parametrize("name", TYPED_MATERIALS)
def test_the_engine_changes_no_verdict(name, tmp_path):
    grammar = typed.GRAMMARS[name]
    slow = "\n".join(
        f"{line} engine earley" if line.startswith("expression") else line for line in grammar.split("\n")
    )
    text = TYPED_MATERIALS[name].text(Random(name), 150)
    quick, general = (open_document(tmp_path, each, text) for each in (grammar, slow))
    assert all(each.engines.parser or each.expression.roles for each in quick.language.readers.values())
    assert not any(each.engines.parser for each in general.language.readers.values())
    assert diagnostics_of(quick) == diagnostics_of(general) != []


def cost_of(document, number, text):
    """The chunks parsed and checked, and the units solved."""

    def counts():
        return document.scheduler.parsed, document.scheduler.checked, document.commons.solver.solved

    before = counts()
    document.splice(Splice(number, number + 1, [text]))
    document.work()
    return tuple(after - each for after, each in zip(counts(), before, strict=True))


def test_an_edit_costs_the_readers_of_what_it_changes(tmp_path):
    body = "  LET head^.size = a;\n" * 100
    text = f"{LIST}DEF f\n  IN a = n\n: n IS\n{body}  RETURN 1;\n  LEAVE f;\nEND\n" + "CALL f 1;\n" * 20
    document = open_document(tmp_path, typed.ORDERED, text)
    assert cost_of(document, 20, "  LET head^.size = 2;") == (1, 1, 0)
    assert cost_of(document, 20, "  LET head^.size = ;")[1] <= 3, "a mistake in a body spares the calls"
    assert cost_of(document, 20, "  LET head^.size = a;")[1] <= 3
    parsed, checked, _ = cost_of(document, 8, ": link IS")
    assert parsed == 1 and 20 < checked <= 25, "the calls and RETURN, but not the body"
    parsed, checked, _ = cost_of(document, 3, "  next: n;")
    assert parsed == 1 and checked <= 3, "nothing reads this field"


def test_an_edit_solves_callers_only_if_the_signature_changes(tmp_path):
    text = "DEF f x:\n  LET y = 1\n  RETURN x\n" + "".join(
        f"DEF g{'a' * n} x:\n  RETURN f(x)\n" for n in range(20)
    )
    document = open_document(tmp_path, typed.INFERRED, text)
    assert cost_of(document, 1, '  LET y = "other"')[2] == 1
    assert cost_of(document, 1, "  LET y = x + 1")[2] == 21


def test_what_never_converges_is_no_error(tmp_path):
    document = open_document(tmp_path, typed.INFERRED, "DEF f x:\n  RETURN [f(x)]\n")
    assert [(each.code, each.severity) for each in diagnostics_of(document)] == [("limit-exceeded", "info")]


def test_deep_types_need_no_recursion(tmp_path):
    types = names(1500, "{}", " ").split()
    chain = "".join(f"TYPE {name} = ^{following};\n" for name, following in pairwise(types))
    text = f"{chain}TYPE {types[-1]} = n;\nVAR x: {types[0]};\nLET x{'^' * 1499} = 1;\nLET x^ = 1;"
    found = diagnostics_of(open_document(tmp_path, typed.ORDERED, text))
    assert [each.message for each in found] == ["number is not assignable to qb"]


def names(size, piece, separator=""):
    spelt = ("q" + "".join(chr(97 + int(digit)) for digit in str(number)) for number in range(size))
    return separator.join(map(piece.format, spelt))


SHAPES = {
    "names of one type": ("ordered", lambda size: "VAR " + names(size, "{}", ",\n") + ": RECORD\nEND;"),
    "fields": (
        "ordered",
        lambda size: "VAR r: RECORD\n" + names(size, "{}: n;\n") + "END;\n" + names(size, "LET r.{} = 1;\n"),
    ),
    "calls": ("ordered", lambda size: PAIR + "CALL pair 1, 2;\n" * size),
    "nested calls": ("ordered", lambda size: f"{PAIR}CALL pair 1, {'pair(1, ' * size}1{')' * size};"),
    "pointers": ("ordered", lambda size: LIST + "LET head" + "^.next" * size + " = head;"),
    "routines": ("hoisted", lambda size: names(size, "SAME {0}(1), 1\nDEF {0}(x: 1,)\nGIVES x\n")),
    "members": (
        "hoisted",
        lambda size: names(size, "SAME NEW c!.{}, 1\n") + "CLASS c\n" + names(size, "LET {} = 1\n") + "END",
    ),
    "one unit": ("inferred", lambda size: "DEF f x:\n" + names(size, "  LET {} = [x]\n") + "  RETURN x"),
    "items": ("inferred", lambda size: "LET x = []\nLET y = [x" + ", x" * size + "]"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_twice_the_text_is_twice_the_work(shape, tmp_path):
    name, make = SHAPES[shape]
    sample = open_document(tmp_path, typed.GRAMMARS[name], make(3))
    assert [each for each in diagnostics_of(sample) if each.severity == "error"] == []
    small, large = (
        lines_run(lambda text: Document(sample.path, sample.language, text).work(), make(size))
        for size in (60, 120)
    )
    assert large < 2.2 * small


@pytest.mark.parametrize(("option", "lines"), [("inferred", [3, 8]), ("inferred loosely", [8])])
def test_a_loose_restriction_ties_only_its_parts_in_a_call(option, lines, tmp_path):
    text = (
        'DEF sum x y:\n  RETURN x + y\nLET a = sum(1, 2)\nLET b = sum(1, "x")\n'
        "DEF first t:\n  FOR x IN t:\n    RETURN x\n  RETURN first(t)\n"
        'LET c = first([1]) + first("x")'
    )
    document = open_document(tmp_path, typed.INFERRED.replace("type inferred", f"type {option}"), text)
    assert [each.range.start.line for each in diagnostics_of(document)] == lines
