import pytest

from tests.server.clients import TURTLE, LocalClient, uri_of

CHANGED = "kwls/languagesChanged"


def about(client, method, file):
    return client.request(f"kwls/{method}", {"textDocument": {"uri": uri_of(file)}})["result"]


@pytest.mark.parametrize("wanted", [True, False])
def test_a_new_grammar_is_announced_and_gives_a_closed_file_its_language(start, tmp_path, wanted):
    client = start(tmp_path, capabilities={"experimental": {"kwlsLanguagesChanged": wanted}})
    client.settle()
    assert about(client, "language", tmp_path / "a.turtle") is None
    before = len(client.sent(CHANGED))
    (tmp_path / "t.kwg").write_text(TURTLE + 'comment ";"\n')
    client.touched(tmp_path / "t.kwg")
    client.settle()
    assert (len(client.sent(CHANGED)) > before) == wanted
    found = about(client, "language", tmp_path / "a.turtle")
    assert (found["name"], found["grammar"]) == ("turtle", uri_of(tmp_path / "t.kwg"))
    assert found["configuration"]["comments"] == {"lineComment": ";"}


def test_a_broken_grammar_has_a_name_but_no_reference(start, tmp_path):
    (tmp_path / "t.kwg").write_text(TURTLE + "what\n")
    client = start(tmp_path)
    found = about(client, "language", tmp_path / "a.turtle")
    assert (found["name"], found["configuration"]) == ("t", None)
    assert about(client, "reference", tmp_path / "a.turtle") is None


def test_the_reference_follows_unsaved_texts(start, tmp_path):
    client = start(tmp_path)
    client.open("untitled:one", "EXTERN HOP <height: number>\n", "kwls-kw")
    client.open(tmp_path / "t.kwg", TURTLE)
    assert "HOP" in about(client, "reference", "untitled:one")["html"]
    assert "FORWARD" in about(client, "reference", tmp_path / "t.kwg")["html"]
    assert about(client, "reference", tmp_path / "notes.txt") is None


@pytest.mark.parametrize(
    ("closed_files", "checked"),
    [
        ({}, "a.kw a.turtle bad.kwg loose/a.abc listed/a.abc marked/a.abc"),
        ({"abc": "chosen", "turtle": "chosen", "kw": "never"}, "a.turtle bad.kwg listed/a.abc marked/a.abc"),
        ({"*": "never", "turtle": "always"}, "a.turtle"),
    ],
)
def test_the_client_says_which_closed_files_are_checked(start, tmp_path, closed_files, checked):
    files = dict.fromkeys(
        ["a.kw", "a.turtle", "bad.kwg", "loose/a.abc", "listed/a.abc", "marked/a.abc"], "?\n"
    )
    files |= {"t.kwg": TURTLE, "listed/kwls.toml": 'grammars = ["abc"]', "marked/perm.abc": ""}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    client = start(tmp_path, initializationOptions={"closedFiles": closed_files})
    assert client.troubled() == {uri_of(tmp_path / name) for name in checked.split()}
    assert about(client, "language", tmp_path / "a.kw")["checked"] == ("a.kw" in checked)
    client.open(tmp_path / "a.kw", "?\n")
    assert client.codes(tmp_path / "a.kw")


def test_bad_parameters(start):
    params = {"capabilities": {}, "initializationOptions": {"closedFiles": {"kw": "often"}}}
    assert LocalClient().request("initialize", params)["error"]["code"] == -32602
    assert start().request("kwls/language", {})["error"]["code"] == -32602
