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
    folder, tally, others = corpus("pascal"), Counter(), []
    _, *rows = csv.reader((folder / "verdicts.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    for name, _, line, rule in rows:
        found = [each.range.start.line + 1 for each in errors(workspace, identity(folder / name))]
        if rule.startswith(("syntax", "lexical")):
            assert found, name
            tally.update(refused=1, near=int(abs(found[0] - int(line)) <= 2), just_one=int(len(found) == 1))
        elif found:
            others.append(rule)
    assert tally == {"refused": 178, "near": 178, "just_one": 177}
    # The standard's syntax has only a name after FOR.
    assert others == ["for: variable is a field"]


def test_routines_are_in_the_outline_and_fold(workspace):
    path = PASCAL / "examples" / "calculator.pas"
    assert not errors(workspace, path)
    document = workspace.document(path)
    outline = [(each.name, *(inner.name for inner in each.children)) for each in document_symbols(document)]
    assert outline[:4] == [("advance",), ("sum",), ("joined", "wanted"), ("factor",)]
    assert Fold(19, 23) in folds(document)


@pytest.mark.parametrize(
    ("head", "line", "tail"),
    [
        ("const", "a = 1;", "begin end."),
        ("type", "a = array [1..2] of b;", "begin end."),
        ("var", "a, b: c;", "begin end."),
        ("type r = record", "a, b: c;", "end; begin end."),
        ("type r = record case t of", "a: (b: c);", "end; begin end."),
        ("procedure p(", "a: b;", "c: d); forward; begin end."),
        ("", "procedure a; begin end;", "begin end."),
        ("begin", "a := 1;", "end."),
        ("begin case x of", "a: b := 1;", "end end."),
    ],
)
def test_an_edit_in_a_long_list_parses_one_chunk(workspace, tmp_path, head, line, tail):
    path = identity(tmp_path / "long.pas")
    workspace.open(path, "\n".join([f"program p; {head}", *[line] * 200, tail]))
    assert not errors(workspace, path)
    scheduler, place = workspace.document(path).scheduler, Position(100, len(line) - 1)
    before = scheduler.parsed
    workspace.edit(path, Edit(Range(place, place), " "))
    assert not errors(workspace, path)
    assert scheduler.parsed - before == 1
