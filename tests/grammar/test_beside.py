"""`beside` with a glob."""

import os
import shutil
import subprocess

import pytest

from kwls.generate.highlighting import vim
from kwls.grammar.language import FileRule
from tests.grammar.grammars import whole
from tests.markers import check, project

GRAMMAR = "--- g.kwg\n" + whole('files "*.txt" beside "*.req"\nstatements command\n  GO\n')


@pytest.mark.parametrize(
    ("glob", "other", "expected"),
    [
        ("*.req", "b.req", True),
        ("*.req", "b.requests", False),
        ("*.req", "sub/b.req", False),
        ("sub/*.req", "sub/b.req", True),
        ("*/b.req", "sub/b.req", True),
        ("[ab].re?", "b.req", True),
        ("b[1]", "b[1]", True),
        ("b.req", "c.req", False),
    ],
)
def test_what_marks_a_folder(glob, other, expected, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / other).touch()
    assert FileRule(("*.txt",), "", glob).matches(tmp_path / "a.txt") is expected


def test_a_folder_is_listed_once_until_it_changes(tmp_path, monkeypatch):
    listed, listdir = [], os.listdir
    monkeypatch.setattr(os, "listdir", lambda folder: listed.append(folder) or listdir(folder))
    rule = FileRule(("*.txt",), "", "*.req")
    os.utime(tmp_path, (0, 0))
    assert not any(rule.matches(tmp_path / f"{number}.txt") for number in range(20))
    assert listed == [tmp_path]
    (tmp_path / "b.req").touch()
    assert rule.matches(tmp_path / "a.txt")


def test_files_follow_a_marker_that_comes_and_goes():
    with project("STOP\n" + GRAMMAR, "a.txt") as (workspace, path, _):

        def codes_after(name, change):
            change(path.parent / name)
            workspace.changed_on_disk(path.parent / name)
            return [each.code for each in workspace.diagnostics(path)]

        assert workspace.diagnostics(path) == []
        assert codes_after("b.req", type(path).touch) == ["unknown-statement"]
        configuration = workspace.configuration
        assert codes_after("c.req", type(path).touch) == ["unknown-statement"]
        assert codes_after("b.req", type(path).unlink) == ["unknown-statement"]
        assert workspace.configuration == configuration
        assert codes_after("c.req", type(path).unlink) == []


@pytest.mark.skipif(not shutil.which("vim"), reason="needs Vim")
@pytest.mark.parametrize(("other", "expected"), [("b.req", "demo"), ("b.REQ", ""), ("b.requests", "")])
def test_vim_detects_the_same_files(other, expected, tmp_path):
    with project("GO\n" + GRAMMAR, "a.demo") as (workspace, path, _):
        (tmp_path / "detect.vim").write_text(vim._detection(workspace.document(path).language))
    (tmp_path / other).touch()
    commands = [
        "set ignorecase",
        "source detect.vim",
        "edit a.txt",
        "call writefile([&filetype], 'found')",
        "qa!",
    ]
    arguments = [each for command in commands for each in ("-c", command)]
    subprocess.run(
        ["vim", "-Nu", "NONE", "-i", "NONE", "-nes", *arguments],
        cwd=tmp_path,
        check=True,
        stdin=subprocess.DEVNULL,
    )
    assert (tmp_path / "found").read_text().strip() == expected


def test_files_beside_a_glob_can_be_shared():
    grammar = 'kwls 1\nlanguage own\nextends "kw"\nfiles "*.lib" beside "*.req" shared\nfiles "*.own"\n'
    check(f"NAP\n--- b.lib\nEXTERN NAP\n--- c.req\n--- g.kwg\n{grammar}", name="a.own")
