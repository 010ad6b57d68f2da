"""With a client that watches no files, opening or saving one has the others looked at again."""

import pytest

from kwls.analysis.project import workspace
from tests.server.clients import TURTLE

IMPORTER = 'IMPORT "lib.kw"\nNAP\n'
CASES = {
    "mended": ("a.kw", IMPORTER, {"lib.kw": "PASS\n"}, {"lib.kw": "EXTERN NAP\n"}),
    "created": ("a.kw", IMPORTER, {}, {"lib.kw": "EXTERN NAP\n"}),
    "indirect": ("a.kw", IMPORTER, {"lib.kw": 'IMPORT "far.kw"\n', "far.kw": ""}, {"far.kw": "EXTERN NAP\n"}),
    "grammar": ("a.turtle", "BACK\n", {"t.kwg": TURTLE}, {"t.kwg": TURTLE + "  BACK\n"}),
    "settings": ("a.kw", "NAP\n", {"kwls.toml": ""}, {"kwls.toml": '[severity]\nunknown-statement = "off"'}),
    "listed": (
        "a.kw",
        "FORWARD\n",
        {"kwls.toml": 'grammars = ["t.kwg"]'},
        {"t.kwg": TURTLE.replace("*.turtle", "*.kw")},
    ),
    "shared": ("a.cmd", "HOW TO GO:\n   NAP\n", {"perm.abc": ""}, {"nap.cmd": "HOW TO NAP:\n   PASS\n"}),
}


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).write_text(text)


def save(client, file):
    client.notify("textDocument/didSave", {"textDocument": {"uri": file.as_uri()}})


@pytest.mark.parametrize("has_root", [False, True])
@pytest.mark.parametrize("action", ["save", "reopen"])
@pytest.mark.parametrize("case", CASES)
def test_a_false_error_goes(start, tmp_path, case, action, has_root):
    name, text, before, after = CASES[case]
    write(tmp_path, {name: text, **before})
    client, file = start(*[tmp_path] * has_root), tmp_path / name
    client.open(file, text)
    assert client.codes(file)
    write(tmp_path, after)
    if action == "save":
        save(client, file)
    else:
        client.close(file)
        client.open(file, text)
    assert client.codes(file) == []


def test_a_deleted_import_is_noticed_and_unchanged_files_are_not_read(start, tmp_path, monkeypatch):
    write(tmp_path, {"a.kw": IMPORTER, "lib.kw": "EXTERN NAP\n", "t.kwg": TURTLE, "kwls.toml": ""})
    client, file, read, read_text = start(tmp_path), tmp_path / "a.kw", [], workspace.read_text
    client.open(file, IMPORTER)
    client.settle()
    monkeypatch.setattr(
        workspace, "read_text", lambda path, *more: read.append(path) or read_text(path, *more)
    )
    save(client, file)
    assert (client.codes(file), read) == ([], [])
    (tmp_path / "lib.kw").unlink()
    save(client, file)
    assert "import-not-found" in client.codes(file)
