"""Which files see each other, what that costs, and what is left when one goes."""

import pytest

from kwls.analysis.checking.checker import Checker
from kwls.analysis.project.workspace import Workspace
from kwls.analysis.queries.copies import edited_copies
from kwls.analysis.queries.diagnostics import diagnostics_of
from kwls.text.diagnostics import Severity
from kwls.text.paths import identity
from tests.analysis.projects import EXPORTED, PUBLIC, grammar, settle, write
from tests.analysis.snapshots import sizes

SHARED = grammar('files "*.t" shared')
NEGATE = "FUNCTION f x: RETURN -x"


@pytest.fixture
def folder(tmp_path):
    return identity(tmp_path)


def errors(found):
    return [each.message for each in found if each.severity is Severity.ERROR]


def tracking(folder, files):
    write(folder, {"t.kwg": SHARED} | files)
    workspace = Workspace([folder])
    for name in files:
        workspace.track(folder / name)
    settle(workspace)
    workspace.take_changed()
    return workspace


@pytest.mark.parametrize(
    ("others", "library", "is_seen"),
    [
        ({}, "p/src/lib.t", True),
        ({}, "p/src/deep/lib.t", False),
        ({}, "p/far/lib.t", False),
        ({"p/kwls.toml": ""}, "p/far/lib.t", True),
        ({"p/.git/HEAD": ""}, "p/far/lib.t", True),
        ({"p/t.kwg": SHARED}, "p/far/lib.t", True),
        ({"p/kwls.toml": ""}, "q/lib.t", False),
        ({"p/kwls.toml": "", "p/far/kwls.toml": ""}, "p/far/lib.t", False),
        ({"p/kwls.toml": "", "p/.gitignore": "far"}, "p/far/lib.t", False),
        ({"p/kwls.toml": ""}, "p/node_modules/lib.t", False),
    ],
)
@pytest.mark.parametrize("root", ["", "p", "p/src"])
def test_a_project_follows_from_the_disk(folder, others, library, is_seen, root):
    write(folder, {"tools/t.kwg": SHARED, "p/src/a.t": "SHOW f(1)", library: NEGATE, **others})
    workspace = Workspace([folder / root], [folder / ("p" if "p/t.kwg" in others else "tools") / "t.kwg"])
    workspace.open(folder / library, NEGATE)
    assert errors(workspace.diagnostics(folder / "p/src/a.t")) == ([] if is_seen else ["f is not defined"])


@pytest.mark.parametrize(
    "edited",
    ["FUNCTION f x: RETURN [x]", "FUNCTION f x y: RETURN -x", "FUNCTION g x: RETURN -x"],
    ids=["type", "parameters", "name"],
)
def test_an_edit_costs_only_its_readers(folder, edited):
    files = {f"other{number}.t": "LET c = 1\nSHOW -$c\n" * 5 for number in range(10)}
    workspace = tracking(folder, {"lib.t": NEGATE, "user.t": "SHOW 1\nSHOW -f(1)\nSHOW 2", **files})
    workspace.open(folder / "lib.t", NEGATE)
    settle(workspace)
    checked = {each: each.scheduler.checked for each in workspace.documents.values()}
    solver = workspace.documents[folder / "lib.t"].solver
    solved = solver.solved
    workspace.replace(folder / "lib.t", edited)
    settle(workspace)
    assert {path.name for path in workspace.take_changed()} == {"lib.t", "user.t"}
    assert {each.path.name for each in checked if each.scheduler.checked > checked[each]} <= {
        "lib.t",
        "user.t",
    }
    assert solver.solved - solved <= 2
    assert len(errors(workspace.diagnostics(folder / "user.t"))) == 1


def test_a_new_file_costs_only_its_readers(folder):
    workspace = tracking(folder, {"user.t": "SHOW f(1)", "other.t": "SHOW $c", "c.t": "LET c = 1"})
    other = workspace.documents[folder / "other.t"].scheduler
    checked = other.checked
    write(folder, {"lib.t": NEGATE})
    workspace.changed_on_disk(folder / "lib.t")
    settle(workspace)
    assert (other.checked, errors(workspace.diagnostics(folder / "user.t"))) == (checked, [])


def test_the_files_that_are_seen_are_analysed_in_slices(folder):
    write(folder, {"t.kwg": SHARED, "lib.t": "SHOW 1\n" * 100 + NEGATE})
    workspace, slices = Workspace([folder]), 0
    workspace.open(folder / "a.t", "SHOW f('t')")
    while workspace.is_due(folder / "a.t"):
        workspace.work(10)
        slices += 1
    assert slices >= 10
    assert errors(workspace.diagnostics(folder / "a.t", settle=False)) == ["expected number, found text"]


@pytest.mark.parametrize("visibility", [PUBLIC, EXPORTED], ids=["public", "exported"])
def test_types_come_by_way_of_imports(folder, visibility):
    files = {"a.t": "IMPORT 'b.t'\nSHOW -$d", "b.t": "IMPORT 'c.t'\nLET d = [$c]", "c.t": "LET c = 't'"}
    write(folder, {"t.kwg": grammar('files "*.t"', visibility), **files})
    assert errors(Workspace([folder]).diagnostics(folder / "a.t")) == ["expected number, found list of text"]


def test_a_broken_declaration_gives_no_error_in_another_file(folder):
    workspace = tracking(folder, {"lib.t": "FUNCTOIN @ f x: RETURN x", "user.t": "SHOW f(1)\nSHOW g(1)"})
    assert errors(workspace.diagnostics(folder / "user.t")) == ["g is not defined"]


def test_a_fault_in_one_file_is_that_files_alone(folder, monkeypatch):
    finish = Checker.finish

    def faulty(self, syntax):
        if "666" in self.resolver.chunk.text:
            raise RuntimeError
        return finish(self, syntax)

    monkeypatch.setattr(Checker, "finish", faulty)
    files = {"a.t": "SHOW f('t')", "bad.t": "SHOW 666", "worse.t": "SHOW 666", "lib.t": NEGATE}
    write(folder, {"t.kwg": SHARED, **files})
    workspace, failures = Workspace([folder]), {}
    for name in files:
        workspace.track(folder / name)
    for _ in range(100):
        if path := workspace.next_due():
            try:
                workspace.work_on(path)
                failures[path.name] = False
            except RuntimeError:
                failures[path.name] = True
                workspace.abandon(path)
    assert workspace.is_settled
    assert failures == {"a.t": False, "lib.t": False, "bad.t": True, "worse.t": True}
    assert errors(workspace.diagnostics(folder / "a.t")) == ["expected number, found text"]
    workspace.open(folder / "bad.t", "SHOW g(1)")
    assert errors(workspace.diagnostics(folder / "bad.t")) == ["g is not defined"]


def test_copies_see_other_files_and_leave_no_trace(folder):
    workspace = tracking(folder, {"a.t": "SHOW 1\nSHOW f(1)", "lib.t": f"{NEGATE}\nFUNCTION g x: RETURN -x"})
    document, library = (workspace.documents[folder / name] for name in ("a.t", "lib.t"))

    def state():
        return sizes(document.commons, document.commons.facts, document.solver), diagnostics_of(library)

    before = state()
    (copy,) = edited_copies([document], {document: {1: "SHOW g('t')"}}, {"f", "g"})
    assert errors(diagnostics_of(copy)) == ["expected number, found text"]
    assert state() == before and workspace.is_settled
