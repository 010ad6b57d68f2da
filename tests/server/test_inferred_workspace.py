"""Types that are inferred in one file of an ABC workspace, and needed in another."""

import subprocess
import sys

import pytest

from tests.server.clients import span

FILES = {
    "perm.abc": "",
    "twice.mfd": "HOW TO RETURN twice a:\n   RETURN a * 2\n",
    "again.mfd": "HOW TO RETURN again b:\n   RETURN twice b\n",
    "show.cmd": "HOW TO SHOW c:\n   WRITE again c\n",
    "main.cmd": "HOW TO MAIN:\n   SHOW 1\n",
}
FOR_TEXTS = FILES["twice.mfd"].replace("*", "^^")


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def test_an_edit_of_a_signature_gives_and_takes_errors_in_other_files(start, folder):
    client, twice, main = start(folder), folder / "twice.mfd", folder / "main.cmd"
    client.open(twice, FILES["twice.mfd"])
    assert client.troubled() == set()
    client.change(twice, span(1, 12, 13), "^^")
    assert client.troubled() == {main.as_uri()}
    assert client.diagnostics(main)[-1]["message"].startswith("expected text, found number")
    client.change(twice, span(1, 12, 14), "+")
    assert client.troubled() == set()
    client.change(twice, span(1, 12, 13), "^^")
    assert client.troubled() == {main.as_uri()}
    client.close(twice)
    assert client.troubled() == set()


def test_a_change_on_disk_does_the_same(start, folder):
    client, twice, main = start(folder), folder / "twice.mfd", folder / "main.cmd"
    client.open(main, FILES["main.cmd"])
    assert client.codes(main) == []
    twice.write_text(FOR_TEXTS, encoding="utf-8")
    client.touched(twice)
    assert client.codes(main) == ["type-mismatch"]
    twice.unlink()
    client.touched(twice)
    assert client.codes(main) == []


def test_an_edit_that_keeps_the_signature_solves_only_its_own_how_to(start, folder):
    client, twice = start(folder), folder / "twice.mfd"
    for name in FILES.keys() - {"perm.abc"}:
        client.open(folder / name, FILES[name])
    client.settle()
    solver = client.session.workspace.documents[twice].solver

    def solved_after(text):
        before = solver.solved
        client.change(twice, span(1, 10, 15), text)
        client.settle()
        return solver.solved - before

    assert solved_after("2 + a") == 1
    assert solved_after("a ^ a") == 4


@pytest.mark.parametrize(
    ("name", "column", "new", "others"),
    [("twice.mfd", 14, "double", "again.mfd"), ("show.cmd", 7, "PRINT", "main.cmd")],
)
def test_rename_reaches_the_callers(start, folder, name, column, new, others):
    client = start(folder)
    client.open(folder / name, FILES[name])
    where = {"textDocument": {"uri": (folder / name).as_uri()}, "position": span(0, column)["start"]}
    changes = client.request("textDocument/rename", where | {"newName": new})["result"]["changes"]
    assert set(changes) == {(folder / each).as_uri() for each in (name, others)}


@pytest.mark.parametrize("arguments", [["main.cmd"], ["."], [".", "--jobs", "2"]])
def test_the_command_line_agrees(folder, arguments):
    # The comment makes this file a batch of its own, so that two workers share the folder.
    (folder / "again.mfd").write_text(FILES["again.mfd"] + "\\ filler\n" * 4_000, encoding="utf-8")
    (folder / "twice.mfd").write_text(FOR_TEXTS, encoding="utf-8")
    command = [sys.executable, "-m", "kwls", "check", "--format", "github", *arguments]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
    (error,) = (line for line in output.splitlines() if line.startswith("::error"))
    assert "main.cmd" in error and "expected text, found number" in error
