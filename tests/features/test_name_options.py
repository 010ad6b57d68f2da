"""`may-be-undefined`, `ignore case` and `unique` on a kind of name."""

import re
from random import Random

import pytest

from kwls.analysis.incremental import runs
from kwls.features.completion.items import complete
from kwls.features.navigation.references import references
from kwls.features.rename.symbols import rename
from kwls.features.rename.trial import Refused
from kwls.text.paths import identity
from tests.analysis.editing import Material, Session
from tests.features.navigating import assert_marked, at_cursor, edited
from tests.grammar.grammars import run, whole
from tests.markers import project

STAGES = """
token NAME /[A-Za-z]+/
domain kind = built | empty
names stage(kind) may-be-undefined builtin "scratch" (empty)
names variable
names stage ignore case
names target hoisted ignore case
role STAGE = NAME in stage unless variable
statements command
  FROM <NAME uses stage> [AS <NAME declares stage(built)>]
  COPY <NAME uses stage(built)>
  ARG <NAME declares variable>
  ECHO <NAME uses variable>
  TARGET : <NAME declares target>
  MAKE <NAME uses target>
  MOUNT <source>
expression source
  STAGE ("+" STAGE)*
"""
GRAMMAR = f"--- g.kwg\n{whole(STAGES)}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("FROM alpine AS base\nCOPY BASE\nCOPY nginx\nMOUNT Base + nginx", []),
        ("COPY ‸Scratch", ["type-mismatch: expected built, found empty"]),
        ("FROM a AS base\nFROM a AS ‸Base", ["duplicate-name"]),
        ("ARG v\nARG V\nECHO v\nARG w\nECHO ‸W", ["undefined-name"]),
        ("ARG v\nMOUNT ‸v", ["undefined-name"]),
        ("MAKE all\nTARGET ‸All", ["unexpected-token"]),
    ],
)
def test_diagnostics(text, expected):
    run(STAGES, text, *expected)


USES = "FROM base\nFROM alpine AS «Base»\nARG base\nFROM «‸BASE»\nMOUNT nginx + «base»\nECHO base\n" + GRAMMAR


def test_references_and_rename_reach_the_uses_that_resolve():
    with at_cursor(USES, "a.demo") as (workspace, path, origin):
        assert_marked(USES, path, references(workspace, origin))
        for new in ("core", "alpine"):
            assert edited(USES, path, rename(workspace, origin, new)) == re.sub("«.*?»", new, USES)


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        ("FROM a AS ‸base\nFROM nginx\n", "nginx", "would capture the nginx on line 2"),
        ("FROM a AS ‸base\nCOPY NGINX\n", "nginx", "would capture the nginx on line 2"),
        ("FROM a AS ‸base\nMOUNT nginx\n", "Nginx", "would capture the Nginx on line 2"),
        ("FROM a AS ‸base\nFROM a AS test\n", "TEST", "already declared"),
        ("FROM ‸nginx\n", "other", "nginx is not defined"),
    ],
)
def test_rename_is_refused(text, new, reason):
    with at_cursor(text + GRAMMAR, "a.demo") as (workspace, _, origin), pytest.raises(Refused, match=reason):
        rename(workspace, origin, new)


def test_completion_offers_names_as_they_were_written():
    with project("FROM nginx AS Base\nFROM BASE\nFROM ‸\n" + GRAMMAR, "a.demo") as (workspace, path, (mark,)):
        items = complete(workspace, workspace.document(path), mark, snippets=False).items
    assert [item.text for item in items] == ["Base", "scratch"]


def scoped(options):
    return f"""
token NAME /[a-z]+/
domain type = one | two
names v(type) unique {options} builtin "c" (one)
statements command
  VAR <NAME declares v(two)>
  SET <NAME binds v(two)>
  USE <NAME uses v(two)>
  BEGIN <command*> END
    opens scope
"""


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("hoisted", "VAR a\nBEGIN\nVAR ‸a\nEND"),
        ("hoisted", "BEGIN\nBEGIN\nVAR ‸a\nEND\nEND\nVAR a"),
        ("hoisted", "BEGIN\nVAR a\nEND\nBEGIN\nVAR a\nVAR ‸a\nEND"),
        ("redeclarable", "VAR a\nVAR a\nBEGIN\nVAR ‸a\nEND"),
        ("hoisted redeclarable", "BEGIN\nVAR ‸a\nEND\nVAR a\nVAR a"),
    ],
)
def test_a_unique_name_hides_no_other(options, text):
    run(scoped(options), text, "duplicate-name: a is already declared")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", ["hoisted", "redeclarable", "hoisted redeclarable ignore case"])
def test_edits_give_what_a_fresh_analysis_does(options, seed, tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "RUN_LENGTH", 2 + seed % 3)
    lines = ("VAR {n}", "VAR {n}", "SET {n}", "USE {n}", "BEGIN", "END")
    material = Material(("a.demo",), lines, (("g.kwg", whole(scoped(options))),))
    session = Session(Random(seed), material, identity(tmp_path), 25)
    for _ in range(40):
        session.step()
        session.settle()
        for path in filter(session.workspace.is_reported, session.texts):
            assert session.workspace.diagnostics(path) == session.fresh().diagnostics(path), session.texts[
                path
            ]
