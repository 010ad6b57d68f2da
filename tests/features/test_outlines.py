import random

import pytest

from kwls.analysis.queries.extents import extents, extents_round
from kwls.analysis.queries.recording import document_tree
from kwls.features.structure.folding import folds, longest_folds
from kwls.features.structure.selection import selection_ranges
from kwls.features.structure.symbols import document_symbols, workspace_symbols
from kwls.text.lines import Splice
from tests.corpora import corpus
from tests.features.navigating import ABC, BASIC, KW, VHS
from tests.markers import errors, project

JOINED = """\
--- j.kwg
kwls 1
language joined
files "*.j"
layout
  continuation "\\"
token KEYWORD /[A-Z]+/ keyword
token NUMBER /[0-9]+/ number
program <command*>
statements command
  GO <NUMBER>
  IF <NUMBER> <command> [ELSE <command>]
"""


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.kw", KW, [(0, 1), (3, 7), (4, 6), (8, 9), (12, 19), (14, 16), (18, 19)]),
        ("a.kw", 'IMPORT "a"\nIMPORT "b"\nDEFINE A\nDEFINE B\nBEGIN\nPASS\n\n', [(0, 1), (3, 5), (4, 5)]),
        ("a.abc", ABC, [(0, 9), (2, 3), (4, 6), (7, 8)]),
        ("a.abc", "IF 1 = 1:\n   PASS\nIF 2 = 2:\n   PASS\n   PASS\nPASS\n", [(0, 1), (2, 4)]),
        ("a.bas", BASIC, [(1, 3)]),
        ("a.tape", VHS, [(0, 1)]),
        ("a.j", "IF 1\nGO \\\n2\nIF 2\nGO 1\nELSE\nGO 3\nGO 4\n" + JOINED, [(0, 2), (1, 2), (3, 6)]),
    ],
)
def test_folding(name, text, expected):
    with project(text, name) as (workspace, path, _):
        assert [each[:2] for each in sorted(folds(workspace.document(path)))] == expected


def test_folding_keeps_the_longest_within_a_limit():
    with project(KW) as (workspace, path, _):
        assert longest_folds(list(folds(workspace.document(path))), 2) == [(3, 7, None), (12, 19, None)]


def assert_extents_match_the_tree(document):
    expected = {}
    for node in document_tree(document).root.descendants():
        first, last = node.range.start.line, node.range.end.line
        is_block = node.vertex.type in ("suite", "body")
        if last > first and not is_block:
            expected.setdefault(first, last)
    found = sorted(extents(document.file))
    assert {each.first: each.last for each in found} == expected, document.text
    for number in range(0, len(document.lines), 7):
        assert extents_round(document.file, number) == [e for e in found[::-1] if e.first <= number <= e.last]


def random_statement(chance, depth):
    def inner():
        return random_statement(chance, depth - 1)

    gap = chance.choice(["\n", " ", "\n\n# note\n"])
    return chance.choice(
        [
            lambda: "PASS",
            lambda: f"WHILE true{gap}{inner()}",
            lambda: f"BEGIN{gap}" + "".join(f"{inner()}\n" for _ in range(chance.randint(1, 5))) + "END",
            lambda: f"CASE true{gap}{inner()}\nELSE{gap}{inner()}",
        ][: 4 if depth else 1]
    )()


def test_extents_are_those_of_the_tree_after_edits():
    chance = random.Random(1)
    with project("") as (workspace, path, _):
        document = workspace.document(path)
        for _ in range(25):
            text = "\n".join(random_statement(chance, 4) for _ in range(5))
            for each in (text, f"BEGIN\n{text}\nEND"):
                document.splice(Splice(0, len(document.lines), each.split("\n")))
                assert not errors(workspace, path)
                assert_extents_match_the_tree(document)


def test_extents_are_those_of_the_tree_in_real_programs():
    for file in sorted(corpus("abc/rosetta").glob("*.abc"))[::12]:
        with project(file.read_text(encoding="utf-8"), "a.abc") as (workspace, path, _):
            assert_extents_match_the_tree(workspace.document(path))


def shown(symbols):
    return "; ".join(each.name + (f" ({shown(each.children)})" if each.children else "") for each in symbols)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "a.kw",
            KW,
            "REPEAT <body: statements> UNTIL <done: boolean> (body; done); "
            "GIVE <n: number> TO <m: number> (n; m); x; xs; y; x",
        ),
        ("a.kw", "DEFINE A <n: \nDEFINE B\nVAR x IS text\n", "A; B (x)"),
        ("a.abc", ABC, "ADD n TO m (n; m; total; i; TELL IT; big); twice (x); n"),
        ("a.bas", BASIC, "FNA; 20; I; N; 50; 70; 80"),
        ("a.tape", VHS, ""),
    ],
)
def test_document_symbols(name, text, expected):
    with project(text, name) as (workspace, path, _):
        assert shown(document_symbols(workspace.document(path))) == expected


@pytest.mark.parametrize(
    ("query", "expected"),
    [("t", ["TELL", "twice", "ADD", "GIVE", "REPEAT"]), ("sw", ["SHOW"]), ("add to", ["ADD"]), ("]^\\", [])],
)
def test_workspace_symbols(query, expected):
    with project(f"{KW}--- b.abc\n{ABC}") as (workspace, _, _):
        assert [each.name.split()[0] for each in workspace_symbols(workspace, query)] == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "a.kw",
            "PASS\nBEGIN\n  WHILE true WRITE 1 + ‸2 * 3 # c\nEND\n",
            [
                "2",
                "2 * 3",
                "1 + 2 * 3",
                "WRITE 1 + 2 * 3",
                "WHILE true WRITE 1 + 2 * 3",
                "WHILE true WRITE 1 + 2 * 3 # c",
                "BEGIN\n  WHILE true WRITE 1 + 2 * 3 # c\nEND",
            ],
        ),
        (
            "a.abc",
            "HOW TO A:\n  IF 1 = 1:\n    ‸PASS\n  QUIT\n",
            ["PASS", "IF 1 = 1:\n    PASS", "HOW TO A:\n  IF 1 = 1:\n    PASS\n  QUIT"],
        ),
        ("a.tape", "Enter Sleep ‸1 s\n", ["1", "1 s", "Sleep 1 s", "Enter Sleep 1 s"]),
    ],
)
def test_selection_ranges(name, text, expected):
    with project(text, name) as (workspace, path, (position,)):
        document = workspace.document(path)

        def offset(place):
            return sum(len(line.text) + 1 for line in document.lines.all[: place.line]) + place.column

        found = [
            document.text[offset(start) : offset(end)] for start, end in selection_ranges(document, position)
        ]
        assert found == [*expected, document.text]
