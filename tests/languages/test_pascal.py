"""The bundled Pascal, on the acceptance and rejection tests of the P5 compiler and on programs of our own."""

import csv
from collections import Counter

import pytest

from kwls.analysis.project.workspace import Workspace
from kwls.features.structure.folding import Fold, folds
from kwls.features.structure.symbols import document_symbols
from kwls.text.paths import identity
from kwls.text.positions import Edit, Position, Range
from tests.corpora import ROOT, corpus
from tests.markers import errors

PASCAL = ROOT / "grammars" / "pascal"


@pytest.fixture(scope="module")
def workspace():
    return Workspace([], [PASCAL / "pascal.kwg"])


def test_programs_with_known_verdicts(workspace):
    folder, tally, missed, others = corpus("pascal"), Counter(), [], []
    _, *rows = csv.reader((folder / "verdicts.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    for name, verdict, line, rule in rows:
        found = [each.range.start.line + 1 for each in errors(workspace, identity(folder / name))]
        if verdict != "reject":
            others += [rule] if found else []
        elif found:
            tally.update(refused=1, near=int(abs(found[0] - int(line)) <= 2), just_one=int(len(found) == 1))
        else:
            missed.append(rule)
    assert tally == {"refused": 227, "near": 221, "just_one": 222}
    assert missed == [
        "for: variable assigned by a local procedure",
        "for: variable passed as VAR by a local procedure",
        "for: variable read by a local procedure",
    ]
    # These are wrong by the standard, though P5 compiles them.
    assert len(others) == 2
    assert all("lacks PACKED" in rule for rule in others)


@pytest.mark.parametrize("path", sorted(PASCAL.glob("examples/*.pas")), ids=lambda path: path.name)
def test_examples_have_no_errors(workspace, path):
    assert not errors(workspace, path)


def test_routines_are_in_the_outline_and_fold(workspace):
    path = PASCAL / "examples" / "calculator.pas"
    assert not errors(workspace, path)
    document = workspace.document(path)
    routines = [each.name for each in document_symbols(document) if each.kind == "function"]
    assert routines[:4] == ["advance", "sum", "joined", "factor"]
    assert Fold(19, 23) in folds(document)


@pytest.mark.parametrize(
    ("head", "line", "tail"),
    [
        ("const", "a{} = 1;", "begin end."),
        ("type", "a{} = array [1..2] of real;", "begin end."),
        ("var", "a{0}, b{0}: real;", "begin end."),
        ("type r = record", "a{0}, b{0}: real;", "end; begin end."),
        ("type t = 0..199; r = record case t of", "{0}: (b{0}: real);", "end; begin end."),
        ("procedure p(", "a{}: real;", "c: real); begin end; begin end."),
        ("", "procedure a{}; begin end;", "begin end."),
        ("var a: real; begin", "a := {};", "end."),
        ("var a: integer; begin case a of", "{}: a := 1;", "end end."),
    ],
)
def test_an_edit_in_a_long_list_parses_one_chunk(workspace, tmp_path, head, line, tail):
    path = identity(tmp_path / "long.pas")
    lines = [f"program p; {head}", *map(line.format, range(200)), tail]
    workspace.open(path, "\n".join(lines))
    assert not errors(workspace, path)
    scheduler, place = workspace.document(path).scheduler, Position(100, len(lines[100]) - 1)
    before = scheduler.parsed
    workspace.edit(path, Edit(Range(place, place), " "))
    assert not errors(workspace, path)
    assert scheduler.parsed - before == 1
