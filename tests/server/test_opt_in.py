"""Bundled languages that are off until named. The bundled one has STIR, and the user's own has BAKE."""

import pytest

import kwls
from tests.server.clients import TURTLE, LocalClient, uri_of
from tests.stand_in import NAMING, OWN, recipe  # noqa: F401

pytestmark = pytest.mark.usefixtures("recipe")

OPTIONS = {"grammars": ["recipe"]}


def language(client, file):
    return client.request("kwls/language", {"textDocument": {"uri": uri_of(file)}})["result"]


def configure(client, settings):
    client.notify("workspace/didChangeConfiguration", {"settings": settings})


def write(client, path, text):
    path.write_text(text)
    client.touched(path)


@pytest.mark.parametrize("language_id", ["recipe", "kwls-recipe"])
def test_a_language_id_does_not_turn_it_on_even_if_another_root_has(start, tmp_path, language_id):
    for name in ("on", "off"):
        (tmp_path / name).mkdir()
    (tmp_path / "on/kwls.toml").write_text(NAMING)
    client = start(tmp_path / "on", tmp_path / "off")
    for name in ("on/other", "off/Recipe"):
        client.open(tmp_path / name, "BAKE\n", language_id)
    assert client.troubled() == {uri_of(tmp_path / "on/other")}
    assert language(client, tmp_path / "off/Recipe") is None


@pytest.mark.parametrize("way", ["toml", "setting"])
def test_a_running_server_turns_it_on_and_off(start, tmp_path, way):
    def name(names):
        if way == "toml":
            write(client, tmp_path / "kwls.toml", f"grammars = {names}")
        else:
            configure(client, {"kwls": {"grammars": names}})

    (tmp_path / "closed.rcp").write_text("BAKE\n")
    client = start(tmp_path)
    client.open(tmp_path / "Recipe", "BAKE\n", "recipe")
    assert client.troubled() == set()
    name(["recipe"])
    assert client.troubled() == {uri_of(tmp_path / "Recipe"), uri_of(tmp_path / "closed.rcp")}
    assert language(client, tmp_path / "Recipe")["optedIn"]
    name([])
    assert client.troubled() == set()


def test_a_default_language_is_not_opted_into(start, tmp_path):
    client = start(tmp_path, initializationOptions={"grammars": ["basic", "recipe"]})
    assert not language(client, tmp_path / "a.bas")["optedIn"]


@pytest.mark.parametrize("settings", [None, [], {}, {"kwls": {}}, {"other": {"grammars": []}}])
def test_other_settings_leave_the_options_alone(start, tmp_path, settings):
    client = start(tmp_path, initializationOptions=OPTIONS)
    configure(client, settings)
    assert language(client, tmp_path / "Recipe")["name"] == "recipe"


def test_settings_leave_alone_what_the_server_was_started_with(tmp_path):
    client = LocalClient(server=kwls.create_server(["recipe"])).initialize(tmp_path)
    configure(client, {"kwls": {"grammars": ["nothing"]}})
    configure(client, {"kwls": {"grammars": "recipe"}})
    assert language(client, tmp_path / "Recipe")["name"] == "recipe"
    assert "there is no grammar file" in client.sent("window/showMessage")[0]["message"]
    assert "kwls.grammars must be a list" in client.log()[0]


def test_a_grammar_that_a_setting_brings_is_watched(start, tmp_path):
    (tmp_path / "t.kwg").write_text(TURTLE)
    watching = {"dynamicRegistration": True, "relativePatternSupport": True}
    client = start(tmp_path / "root", capabilities={"workspace": {"didChangeWatchedFiles": watching}})
    for _ in range(2):
        configure(client, {"kwls": {"grammars": [str(tmp_path / "t.kwg")]}})
    client.settle()
    _, added = client.sent("client/registerCapability")
    (watcher,) = added["registrations"][0]["registerOptions"]["watchers"]
    assert watcher["globPattern"]["baseUri"] == uri_of(tmp_path)


def test_the_users_own_language_goes_first_while_it_has_the_name(start, tmp_path):
    client = start(tmp_path, initializationOptions=OPTIONS)
    client.open(tmp_path / "Recipe", "BAKE\n")
    assert client.codes(tmp_path / "Recipe") == ["unknown-statement"]
    write(client, tmp_path / "mine.kwg", OWN)
    assert client.codes(tmp_path / "Recipe") == []
    assert language(client, tmp_path / "Recipe")["optedIn"]
    write(client, tmp_path / "mine.kwg", OWN.replace("recipe", "cake"))
    assert client.codes(tmp_path / "Recipe") == ["unknown-statement"]
