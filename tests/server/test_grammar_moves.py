"""Moving a grammar, or a file that names one, keeps `extends` and kwls.toml right."""

import pytest

from kwls.text.lines import apply_edits
from kwls.text.positions import Edit, Position, Range
from tests.server.clients import TURTLE

CHILD = "kwls 1\nlanguage child\nextends {}  # base.kwg\n"
SETTINGS = '# grammars = ["g/base.kwg"]\r\ngrammars = [ # "é"\r\n  "kw", {},\r\n  {},\r\n]\r\n'
FILES = {
    "g/base.kwg": TURTLE,
    "g/child.kwg": CHILD.format("'base.kwg'"),
    "g/other.kwg": 'kwls 1\nlanguage other\nextends "kw"\n',
    "kwls.toml": SETTINGS.format('"g/b\\u0061se.kwg"', "'./g/child.kwg'"),
}


def after_move(client, folder, old, new):
    """The new text of each file that is edited."""
    move = {"oldUri": (folder / old).as_uri(), "newUri": (folder / new).as_uri()}
    answer = client.request("workspace/willRenameFiles", {"files": [move]})["result"] or {"changes": {}}
    texts = {}
    for uri, edits in answer["changes"].items():
        name = uri.removeprefix(f"{folder.as_uri()}/")
        ends = ([Position(*each["range"][end].values()) for end in ("start", "end")] for each in edits)
        changes = [Edit(Range(*where), each["newText"]) for where, each in zip(ends, edits, strict=True)]
        texts[name] = apply_edits((folder / name).read_bytes().decode(), changes)
    return texts


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "g").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_bytes(text.encode())
    return tmp_path


@pytest.mark.parametrize(
    ("old", "new", "extends", "listed"),
    [
        ("g/base.kwg", "root.kwg", "'../root.kwg'", ('"root.kwg"', "'./g/child.kwg'")),
        ("g/base.kwg", "g/it's.kwg", '"it\'s.kwg"', ('"g/it\'s.kwg"', "'./g/child.kwg'")),
        ("g/child.kwg", "child.kwg", "'g/base.kwg'", ('"g/b\\u0061se.kwg"', "'./child.kwg'")),
        ("g/child.kwg", "kw", "'g/base.kwg'", ('"g/b\\u0061se.kwg"', "'./kw'")),
        ("g/base.kwg", "kw", "'../kw'", ('"./kw"', "'./g/child.kwg'")),
        ("g", "h", None, ('"h/base.kwg"', "'./h/child.kwg'")),
        ("kwls.toml", "g/kwls.toml", None, ('"base.kwg"', "'./child.kwg'")),
        ("g/other.kwg", "other.kwg", None, None),
    ],
)
def test_paths_follow_a_move(start, folder, old, new, extends, listed):
    expected = {
        "g/child.kwg": extends and CHILD.format(extends),
        "kwls.toml": listed and SETTINGS.format(*listed),
    }
    assert after_move(start(folder), folder, old, new) == {
        name: text for name, text in expected.items() if text
    }


@pytest.mark.parametrize("settings", ['grammars = ["g/base.kwg"', 'grammars = [1, "g/base.kwg"]'])
def test_broken_settings_are_left_alone_and_a_broken_grammar_is_not(start, folder, settings):
    (folder / "kwls.toml").write_text(settings)
    (folder / "g/child.kwg").write_text(FILES["g/child.kwg"] + "token\n")
    expected = {"g/child.kwg": CHILD.format("'new.kwg'") + "token\n"}
    assert after_move(start(folder), folder, "g/base.kwg", "g/new.kwg") == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("lib.kw", "new.kw", {"g/mid.kw": 'IMPORT "../new.kw"'}),
        ("g/mid.kw", "mid.kw", {"a.kw": 'IMPORT "mid.kw"', "g/mid.kw": 'IMPORT "lib.kw"'}),
    ],
)
def test_an_ignored_file_that_is_imported_follows_a_move(start, folder, old, new, expected):
    texts = {".gitignore": "g/", "a.kw": 'IMPORT "g/mid.kw"', "g/mid.kw": 'IMPORT "../lib.kw"', "lib.kw": ""}
    for name, text in texts.items():
        (folder / name).write_text(text)
    assert after_move(start(folder), folder, old, new) == expected
