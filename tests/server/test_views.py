"""Texts that are no files: untitled buffers, and views such as an older version from git."""

import json

import pytest

from tests.robustness.editor import CAPABILITIES, requests_at
from tests.server.clients import TURTLE, span

USE = 'IMPORT "lib.kw"\nNAP\n'
VIEWS = ["git:{}?%7B%22ref%22%3A%22HEAD%22%7D", "fugitive://{}", "review://host/42{}"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "lib.kw").write_text("EXTERN NAP\nEXTERN SPARE\n")
    (tmp_path / "main.kw").write_text(USE)
    return tmp_path


def ask(client, method, file, line, column):
    method = f"textDocument/{method}"
    return client.request(method, requests_at(file, line, column, "DOZE")[method])


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_changes_nothing_for_real_files(start, folder, view):
    client, main = start(folder, capabilities=CAPABILITIES), folder / "main.kw"
    client.open(main, USE + "OL")
    client.open(folder / "lib.kw", "EXTERN NAP\nEXTERN SPARE\n")
    move = {"oldUri": (folder / "lib.kw").as_uri(), "newUri": (folder / "new.kw").as_uri()}
    requests = [
        *(each for line in (1, 2) for each in requests_at(main, line, 2, "DOZE").items()),
        ("workspace/symbol", {"query": ""}),
        ("workspace/willRenameFiles", {"files": [move]}),
    ]

    def seen():
        client.settle()
        answers = [client.request(*each).get("result") for each in requests if "semantic" not in each[0]]
        return answers, {uri: found for uri, found in client.shown.items() if uri.startswith("file:")}

    # Trying a rename changes the order in which statements are completed, once.
    seen()
    before = seen()
    assert "DOZE" in json.dumps(before)
    client.open(view.format(main), USE + "SPARE\nEXTERN OLD\nEXTERN DOZE\n")
    client.open(view.format(folder / "lib.kw"), "EXTERN OLDER\n")
    client.open(view.format(folder / "old.kwg"), TURTLE.replace("*.turtle", "*.kw"))
    assert seen() == before


def test_a_view_can_be_read_in_its_own_folder_but_not_renamed_in(start, folder):
    client, view = start(folder.parent / "elsewhere"), VIEWS[0].format(folder / "main.kw")
    client.open(view, USE + "WRONG")
    assert client.codes(view) == ["unknown-statement"]
    assert ask(client, "definition", view, 1, 1)["result"]["uri"] == (folder / "lib.kw").as_uri()
    assert "only a view" in ask(client, "rename", view, 1, 1)["error"]["message"]
    (folder / "lib.kw").write_text("EXTERN NAP\nEXTERN WRONG\n")
    client.touched(folder / "lib.kw")
    assert client.codes(view) == []
    client.change(view, span(2, 5), "LY")
    assert client.troubled() == {view}
    client.close(view)
    assert client.troubled() == set()


def test_an_untitled_buffer_counts_in_a_rename(start, folder):
    client = start(folder)
    client.open("untitled:Untitled-1", USE, "kw")
    assert "untitled:Untitled-1" in ask(client, "rename", folder / "main.kw", 1, 1)["result"]["changes"]


@pytest.mark.parametrize(
    ("method", "text", "column"),
    [("codeAction", "NAP", 0), ("completion", "NA", 2), ("completion", 'IMPORT "', 8)],
)
def test_no_import_of_an_untitled_buffer_is_offered(start, tmp_path, method, text, column):
    client, file = start(tmp_path), tmp_path / "a.kw"
    for uri in ("untitled:Untitled-1", "untitled:Untitled.kw", (tmp_path / "unsaved.kw").as_uri()):
        client.open(uri, "EXTERN NAP\n", "kw")
    client.open(file, text)
    client.settle()
    offered = json.dumps(ask(client, method, file, 0, column))
    assert "unsaved.kw" in offered and "Untitled" not in offered


@pytest.mark.parametrize("view", ["git:{}/{}?HEAD", "history://4f2a{}/{}", "fugitive://{}/.git//0/{}"])
@pytest.mark.parametrize("name", ["main.kw", "deleted.kw"])
def test_a_view_under_a_root_has_its_own_folder(start, folder, view, name):
    client, view = start(folder.parent / "elsewhere", folder), view.format(folder, name)
    client.open(view, USE)
    assert client.codes(view) == []


def test_a_view_follows_a_saved_file_without_a_watcher(start, folder):
    client, view, library = start(folder), VIEWS[0].format(folder / "main.kw"), folder / "lib.kw"
    client.open(view, USE + "NEW")
    client.open(library, "EXTERN NAP\nEXTERN NEW\n")
    assert client.codes(view) == ["unknown-statement"]
    library.write_text(client.text(library))
    client.notify("textDocument/didSave", {"textDocument": {"uri": library.as_uri()}})
    assert client.codes(view) == []


def test_views_are_apart_from_each_other_and_leave_nothing_behind(start, folder):
    client = start(folder)
    views = [f"git:{folder}/main.kw?{revision}" for revision in "12"]
    client.open(views[0], USE + "WRONG")
    client.open(views[1], USE + "WRITE x")
    client.open(f"git:{folder}/lib.kw?0", "PASS")
    assert [client.codes(each) for each in views] == [["unknown-statement"], ["undefined-name"]]
    for view in list(client.versions):
        client.close(view)
    assert client.troubled() == set()
    client.touched()
    client.settle()
    assert len(client.server.dispatcher.sessions) == 1
