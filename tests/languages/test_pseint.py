"""PSeInt: public programs with its checker's verdicts, and what an editor makes of a program."""

import csv
import json
from collections import Counter, defaultdict

import pytest

from kwls.analysis.project.workspace import Workspace
from kwls.features.structure.folding import folds
from kwls.features.structure.symbols import document_symbols
from kwls.text.paths import identity
from tests.corpora import corpus
from tests.markers import errors

PROGRAM = """\
Funcion r <- doble(n)
  r <- 2 * n
FinFuncion
Algoritmo cuenta
  Si doble(año) > 1 Entonces
    Escribir "¿Sí?"
  FinSi
FinAlgoritmo
"""

# By kind of edit: how many are refused, get an error, and get it on the right line.
# The kinds that are left out break only rules of names and types.
REFUSED_EDITS = {
    "assign-sign-wrong": (14, 14, 14),
    "bracket-dropped": (22, 22, 22),
    "closer-dropped": (32, 32, 1),
    "closer-wrong": (12, 12, 12),
    "keyword-dropped": (29, 23, 23),
    "keyword-misspelt": (36, 35, 32),
    "name-invalid": (6, 6, 6),
    "operand-dropped": (6, 6, 6),
    "operator-dropped": (3, 3, 3),
    "quote-dropped": (22, 22, 22),
    "type-unknown": (8, 8, 8),
}


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "kwls.toml").write_text('grammars = ["pseint"]\n')
    return Workspace([identity(tmp_path)])


@pytest.fixture
def path(tmp_path):
    return identity(tmp_path / "case.psc")


def program(name):
    return corpus(f"pseint/{name}").read_bytes().decode("latin-1")


def test_valid_programs_have_no_diagnostics(workspace, path):
    _, *rows = csv.reader(corpus("pseint/verdicts.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    valid = [name for name, verdict, _ in rows if verdict == "accept"]
    assert len(valid) == 148
    for name in valid:
        workspace.open(path, program(name))
        assert not workspace.diagnostics(path), name


def test_edits_against_the_checker(workspace, path):
    tallies, accepted = defaultdict(Counter), 0
    for case in map(json.loads, corpus("pseint/cases.jsonl").read_text("utf-8").splitlines()):
        text, offset = program(case["file"]), case["offset"]
        workspace.open(path, text[:offset] + case["insert"] + text[offset + case["delete"] :])
        found = errors(workspace, path)
        if case["expect"] == "accept":
            assert not found, case
            accepted += 1
            continue
        assert len(found) <= 1, case
        right_lines = {case["line"] - 1, text.count("\n", 0, offset)}
        on_line = any(each.range.start.line in right_lines for each in found)
        tallies[case["edit"]].update(refused=1, found=len(found), on_line=int(on_line))
    assert accepted == 134
    assert {kind: (*each.values(),) for kind, each in tallies.items() if each["found"]} == REFUSED_EDITS


@pytest.mark.parametrize(
    "data",
    [
        PROGRAM.encode("latin-1"),
        PROGRAM.replace("\n", "\r\r\n").encode("latin-1"),
        PROGRAM.replace("¿", "“…").encode("cp1252"),
        PROGRAM.encode("utf-8-sig"),
        # PSeInt takes raw UTF-8 only in texts and comments.
        PROGRAM.replace("año", "a").replace("¿", "ÁÅ…").encode("utf-8"),
    ],
    ids=["Latin-1", "CR CR LF", "Windows-1252", "marked UTF-8", "UTF-8 in texts"],
)
def test_files_as_students_save_them(workspace, path, data):
    path.write_bytes(data)
    workspace.track(path)
    assert not workspace.diagnostics(path)
    assert [each.name for each in document_symbols(workspace.document(path))] == ["doble", "cuenta"]


def test_processes_are_in_the_outline_and_fold(workspace, path):
    workspace.open(path, PROGRAM)
    assert not workspace.diagnostics(path)
    document = workspace.document(path)
    outline = [
        (each.kind, each.extent.start.line, each.extent.end.line) for each in document_symbols(document)
    ]
    assert outline == [("function", 0, 2), ("function", 3, 7)]
    assert sorted(fold[0] for fold in folds(document)) == [0, 3, 4]
