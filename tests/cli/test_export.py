"""What the files do in an editor is tested in tests/textmate."""

import json

import pytest


def test_textmate(kwls, tmp_path):
    printed = json.loads(kwls("export", "textmate", "abc").stdout)
    assert (printed["scopeName"], printed["fileTypes"]) == ("source.kwls.abc", ["abc"])
    assert kwls("export", "textmate", "abc", "--output", "a.json").stdout == ""
    assert json.loads((tmp_path / "a.json").read_text()) == printed


@pytest.mark.parametrize(
    ("output", "written"),
    [
        ("a.vim", ["a.vim"]),
        ("plugin", ["plugin/ftdetect/vhs.vim", "plugin/syntax/vhs.vim"]),
        (".vim", [".vim/ftdetect/vhs.vim", ".vim/syntax/vhs.vim"]),
    ],
)
def test_vim(kwls, tmp_path, output, written):
    assert kwls("export", "vim", "vhs", "--output", output).exit_code == 0
    assert sorted(path for path in tmp_path.rglob("*") if path.is_file()) == [
        tmp_path / name for name in written
    ]
    assert (tmp_path / written[-1]).read_text() == kwls("export", "vim", "vhs").stdout


@pytest.mark.parametrize("format", ["textmate", "vim"])
def test_a_broken_grammar_writes_nothing(kwls, tmp_path, format):
    result = kwls("export", format, "a.kwg", "--output", "out", files={"a.kwg": "kwls 1\n"})
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert "the grammar a.kwg has errors" in result.stderr
