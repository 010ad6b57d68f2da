"""An open text may start with a byte-order mark, and may break its lines in any of three ways."""

import json
import random
import re

import pytest

from tests.robustness.editor import CAPABILITIES, requests_at
from tests.server.clients import TURTLE, span

MARK = "\ufeff"
WIDTHS = {"utf-8": 3, "utf-16": 1, "utf-32": 1}
TOKENS = "textDocument/semanticTokens/full"


def shifted(value, width):
    """With each position on the first line moved to the right."""
    if isinstance(value, list):
        return [shifted(each, width) for each in value]
    if not isinstance(value, dict):
        return value
    if value.get("line") == 0:
        return {"line": 0, "character": value["character"] + width}
    if "data" in value:
        return {"data": [value["data"][0], value["data"][1] + width, *value["data"][2:]]}
    return {key: shifted(each, width) for key, each in value.items()}


@pytest.mark.parametrize(("encoding", "width"), WIDTHS.items())
@pytest.mark.parametrize(
    ("name", "text"),
    [("a.kw", "VAR  n IS nuber\nWRITE n\n"), ("a.kwg", TURTLE), ("kwls.toml", "gramars = []")],
)
def test_a_mark_only_moves_the_first_line(start, tmp_path, encoding, width, name, text):
    client = start(capabilities={**CAPABILITIES, "general": {"positionEncodings": [encoding]}})
    file = tmp_path / name

    def seen(mark, shift):
        client.open(file, mark + text)
        requests = requests_at(file, 0, 5 + shift).items()
        answers = {method: client.request(method, params).get("result") for method, params in requests}
        return {**answers, "diagnostics": client.diagnostics(file)}

    assert shifted(seen(MARK, width), 0) == shifted(seen("", 0), width)


def test_random_edits_round_a_mark_end_as_a_fresh_open_does(start, tmp_path):
    chance, client = random.Random(0), start(capabilities=CAPABILITIES)
    file, fresh, text = tmp_path / "a.kw", tmp_path / "b.kw", MARK + "PASS\n"
    client.open(file, text)
    last = client.request(TOKENS, requests_at(file, 0, 0)[TOKENS])["result"]
    data = last["data"]
    for _ in range(200):
        first = chance.randint(0, min(len(text), 3))
        stop, new = (
            min(len(text), first + chance.randint(0, 4)),
            chance.choice([MARK, MARK, "PASS", "\n", ""]),
        )
        (line, column), (end_line, end) = (
            (text.count("\n", 0, each), each - text.rfind("\n", 0, each) - 1) for each in (first, stop)
        )
        text = text[:first] + new + text[stop:]
        client.change(
            file, *((None, text) if chance.random() < 0.1 else (span(line, column, end, end_line), new))
        )
        client.open(fresh, text)
        assert client.diagnostics(file) == client.diagnostics(fresh)
        assert client.server.workspace.get_text_document(file.as_uri()).source == text
        params = {**requests_at(file, 0, 0)[TOKENS], "previousResultId": last["resultId"]}
        last = client.request(f"{TOKENS}/delta", params)["result"]
        data = last.get("data", data)
        for edit in last.get("edits", ()):
            data[edit["start"] : edit["start"] + edit["deleteCount"]] = edit["data"]
        assert data == client.request(TOKENS, requests_at(fresh, 0, 0)[TOKENS])["result"]["data"]


def new_texts(answer):
    return [json.loads(each) for each in re.findall(r'"newText": ("(?:\\.|[^"\\])*")', json.dumps(answer))]


@pytest.mark.parametrize("line_break", ["\r\n", "\r"])
@pytest.mark.parametrize(
    ("method", "name", "text", "line", "column"),
    [
        ("codeAction", "a.kw", "PASS\nJUMP 1\n", 1, 0),
        ("codeAction", "a.kw", "PASS\nNAP\n", 1, 0),
        ("codeAction", "a.kw", "BEGIN\n  PASS", 1, 0),
        ("completion", "a.kw", "PASS\nNA", 1, 2),
        ("completion", "a.kw", "NA\n", 0, 2),
        ("completion", "a.kw", "PASS\nBEG", 1, 3),
        ("completion", "a.kwg", "kwls 1\nsta", 1, 3),
    ],
)
def test_an_edit_has_the_line_break_of_its_file(
    start, tmp_path, line_break, method, name, text, line, column
):
    (tmp_path / "lib.kw").write_text("EXTERN NAP\n")
    client, file, method = (
        start(tmp_path, capabilities=CAPABILITIES),
        tmp_path / name,
        f"textDocument/{method}",
    )

    def offered():
        client.settle()
        return new_texts(client.request(method, requests_at(file, line, column)[method]))

    client.open(file, text)
    plain = offered()
    expected = [each.replace("\n", line_break) for each in plain]
    assert expected != plain
    client.open(file, text.replace("\n", line_break))
    assert offered() == expected
    client.change(file, None, text)
    assert offered() == plain
    client.open(file, "")
    client.change(file, span(0, 0), text.replace("\n", line_break))
    assert offered() == expected


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-32-be", "cp037"])
def test_a_closed_file_has_its_line_break_in_its_named_encoding(start, tmp_path, encoding):
    (tmp_path / "kwls.toml").write_text(f'encoding = "{encoding}"')
    (tmp_path / "a.kw").write_bytes("PASS\r\nNAP\r\n".encode(encoding))
    client, method = start(tmp_path, capabilities=CAPABILITIES), "textDocument/codeAction"
    client.settle()
    assert "EXTERN NAP\r\n" in "".join(
        new_texts(client.request(method, requests_at(tmp_path / "a.kw", 1, 0)[method]))
    )
