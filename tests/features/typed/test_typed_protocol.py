"""Members, calls and inferred types over the protocol."""

from tests.features.test_writing_protocol import ask
from tests.features.typed.samples import RECORDS, grammar
from tests.server.clients import LocalClient, span


def started(tmp_path, name, text, **capabilities):
    (tmp_path / f"{name}.kwg").write_text(grammar(name), encoding="utf-8")
    client, file = LocalClient().initialize(tmp_path, capabilities=capabilities), tmp_path / f"a.{name}"
    client.open(file, text)
    client.settle()
    return client, file


def test_a_point_brings_up_members_and_nothing_else(tmp_path):
    client, file = started(tmp_path, "records", RECORDS + "COPY p.\n# COPY p.\nCOPY .")
    assert "." in client.capabilities["completionProvider"]["triggerCharacters"]
    context = {"triggerKind": 2, "triggerCharacter": "."}

    def offered(line, column):
        found = ask(client, "completion", file, position={"line": line, "character": column}, context=context)
        return {each["label"]: each["detail"] for each in found["items"]}

    assert offered(11, 7) == {"x": "x: number", "label": "label: text"}
    assert offered(12, 9) == offered(13, 6) == {}


def test_hints_follow_inferred_types(tmp_path):
    client, file = started(tmp_path, "guessed", "LET a = 1\nLET b = [a]\n")

    def hints():
        found = ask(client, "inlayHint", file, range=span(1, 0, 11))
        return [(each["position"]["character"], each["label"], each["kind"]) for each in found]

    assert hints() == [(5, ": list of number", 1)]
    client.change(file, span(0, 8, 9), '"one"')
    assert hints() == [(5, ": list of text", 1)]
