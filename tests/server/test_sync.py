import random
from pathlib import PurePosixPath

import pytest
from lsprotocol import types

from kwls.server.protocol.columns import column_from_client, column_to_client
from kwls.server.protocol.uris import file_name, uri_below
from kwls.text.lines import split_lines
from kwls.text.positions import Edit, Location, Range
from tests.server.clients import PUBLISH, TURTLE, span

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
RELATED = {"textDocument": {"publishDiagnostics": {"relatedInformation": True}}}


def units(text, encoding):
    codec, width = CODECS[encoding]
    return len(text.encode(codec, "surrogatepass")) // width


def offering(encoding):
    return {"general": {"positionEncodings": ["unheard-of", encoding]}}


@pytest.mark.parametrize("encoding", CODECS)
def test_columns_agree_with_counting(encoding):
    line = "a😀é\ud800 €😀"
    starts = [units(line[:column], encoding) for column in range(len(line) + 1)]
    assert [column_to_client(line, column, encoding) for column in range(len(line) + 1)] == starts
    for unit in range(starts[-1] + 3):
        assert column_from_client(line, unit, encoding) == sum(start <= unit for start in starts) - 1


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 13), ("utf-16", 11), ("utf-32", 10)])
def test_positions_after_an_emoji_go_both_ways(start, tmp_path, encoding, column):
    client, file = start(capabilities=offering(encoding)), tmp_path / "a.kw"
    assert client.capabilities["positionEncoding"] == encoding
    client.open(file, 'WRITE "😀" PASS\n')
    assert [each["range"] for each in client.diagnostics(file)] == [span(0, column, column + 4)]
    client.change(file, span(0, column, column + 4), '+ "b"')
    assert client.diagnostics(file) == []
    assert [each["version"] for each in client.sent(PUBLISH)] == [1, 2]


@pytest.mark.parametrize("encoding", CODECS)
def test_random_edits_end_as_a_fresh_open_does(start, tmp_path, encoding):
    chance = random.Random(encoding)
    pieces = ["PASS", "\n", "\r\n", "\r", 'WRITE "😀é"', " ", "BEGIN\n", "END\n", "\f", "\u2028", ""]
    client, file, fresh = start(capabilities=offering(encoding)), tmp_path / "a.kw", tmp_path / "b.kw"
    text = ""
    client.open(file, text)
    for _ in range(60):
        changes = []
        for _ in range(chance.randint(1, 3)):
            first = chance.randint(0, len(text))
            last = min(len(text), first + chance.randint(0, 5))
            heads = [text[:offset].split("\n") for offset in (first, last)]
            ends = [{"line": len(head) - 1, "character": units(head[-1], encoding)} for head in heads]
            changes.append({"range": {"start": ends[0], "end": ends[1]}, "text": chance.choice(pieces)})
            text = text[:first] + "\n".join(split_lines(changes[-1]["text"])) + text[last:]
        client.change_all(file, changes)
        assert client.text(file) == text
        client.open(fresh, text)
        expected = str(client.diagnostics(fresh)).replace("b.kw", "a.kw")
        assert str(client.diagnostics(file)) == expected


@pytest.mark.parametrize(
    ("text", "where", "expected"),
    [
        ("a\f\v\x85\u2028b\nc", span(1, 0), "a\f\v\x85\u2028b\nXc"),
        ("a\r\nb\rc", span(2, 0), "a\nb\nXc"),
        ("abc", span(0, 99), "abcX"),
        ("abc\nd", span(9, 0), "abc\ndX"),
        ("abc", None, "X"),
    ],
)
def test_where_an_edit_lands(start, tmp_path, text, where, expected):
    client, file = start(), tmp_path / "a.kw"
    client.open(file, text)
    client.change(file, where, "X")
    assert client.text(file) == expected


def test_related_places_are_linked_or_else_put_in_words(start, tmp_path):
    linking, plain, file = start(capabilities=RELATED), start(), tmp_path / "a.kw"
    for client in (linking, plain):
        client.open(file, "BEGIN\n  PASS")
    (linked,), (worded,) = linking.diagnostics(file), plain.diagnostics(file)
    (related,) = linked["relatedInformation"]
    assert related["location"] == {"uri": file.as_uri(), "range": span(0, 0, 5)}
    assert "relatedInformation" not in worded
    assert worded["message"] == f"{linked['message']}\na.kw:1:1: {related['message']}"


def test_unused_things_are_tagged_where_the_client_allows(start, tmp_path):
    (tmp_path / "kwls.toml").write_text('[severity]\nunused-definition = "hint"\n')
    tagging = {"textDocument": {"publishDiagnostics": {"tagSupport": {"valueSet": [1, 2]}}}}
    for capabilities, tags in ((tagging, [1]), ({}, None)):
        client = start(capabilities=capabilities)
        client.open(tmp_path / "a.kwg", TURTLE + "statements spare\n  JUMP\n")
        (hint,) = client.diagnostics(tmp_path / "a.kwg")
        assert (hint["code"], hint["severity"], hint.get("tags")) == ("unused-definition", 4, tags)


@pytest.mark.parametrize(
    ("uri", "windows", "expected"),
    [
        ("file:///a%20b/%C3%A9;c.kw", False, "/a b/é;c.kw"),
        ("FILE://localhost/a b/é#.kw", False, "/a b/é#.kw"),
        ("file:/a/%FF", False, "/a/\udcff"),
        ("file:///c:/a", False, "/c:/a"),
        ("untitled:Untitled-1", False, None),
        ("file:///c%3A/a%20b/c.kw", True, r"C:\a b\c.kw"),
        ("file:///C:/a b/c.kw", True, r"C:\a b\c.kw"),
        ("file://c:/a", True, r"C:\a"),
        ("file:///c:", True, "C:\\"),
        ("file://Server/share/a", True, r"\\server\share\a"),
    ],
)
def test_file_names(uri, windows, expected):
    assert file_name(uri, windows=windows) == expected


def test_a_root_lends_its_spelling():
    assert uri_below("file:///c%3A/w/", PurePosixPath("a b/é.kw")) == "file:///c%3A/w/a%20b/%C3%A9.kw"


def test_a_file_is_one_however_it_is_spelt(start, tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "real")
    (tmp_path / "real/lib.kw").write_text("WRONG\n")
    (tmp_path / "real/main.kw").write_text('IMPORT "lib.kw"\nJUMP\n')
    client = start(tmp_path / "link")
    assert client.troubled() == {(tmp_path / "link" / name).as_uri() for name in ("lib.kw", "main.kw")}
    odd = f"{tmp_path.as_uri()}/real/%6cib.kw"
    client.open(odd, "EXTERN JUMP\nWRONG\n")
    assert client.troubled() == {odd}


def test_two_buffers_on_one_file_keep_their_own_edits(start, tmp_path):
    real, link = tmp_path / "a.kw", tmp_path / "b.kw"
    link.symlink_to(real)
    client = start()
    for file in (real, link):
        client.open(file, "PAS\n")
    assert client.troubled() == {real.as_uri(), link.as_uri()}
    client.change(real, span(0, 3), "S")
    assert client.troubled() == {link.as_uri()}
    client.change(link, span(0, 3), "S")
    assert client.troubled() == set()
    client.close(link)
    assert client.text(real) == "PASS\n"


@pytest.mark.parametrize(
    ("language", "codes"),
    [("kw", ["unknown-statement"]), ("kwls-turtle", []), ("kwg", ["bad-grammar"]), ("plaintext", [])],
)
@pytest.mark.parametrize("is_saved", [False, True])
def test_the_language_id_counts_where_the_name_says_nothing(start, tmp_path, language, codes, is_saved):
    (tmp_path / "other-name.kwg").write_text(TURTLE)
    client, file = start(tmp_path), tmp_path / "notes" if is_saved else "untitled:Untitled-1"
    client.open(file, "FORWARD\n", language)
    assert client.codes(file)[:1] == codes
    client.change(file, None, "PASS PASS\n")
    assert bool(client.codes(file)) == (language != "plaintext")
    client.close(file)
    assert client.troubled() == set()


def test_a_reopened_file_is_published_again(start, tmp_path):
    client, file = start(), tmp_path / "a.kw"
    for _ in range(2):
        client.open(file, "WRONG")
        client.settle()
        client.close(file)
    assert [len(each["diagnostics"]) for each in client.sent(PUBLISH)] == [1, 1]


@pytest.mark.parametrize("is_versioned", [False, True])
def test_conversions_for_features(start, tmp_path, is_versioned):
    client = start(capabilities={"workspace": {"workspaceEdit": {"documentChanges": is_versioned}}})
    file = tmp_path / "a.kw"
    client.open(file, 'WRITE "😀" + "a"')
    client.settle()
    session, inner = client.session, Range.on_line(0, 10, 11)
    outer = types.Range(types.Position(0, 11), types.Position(0, 12))
    assert session.client.location_to_client(Location(file, inner)) == types.Location(file.as_uri(), outer)
    assert session.client.location_from_client(types.Location(file.as_uri(), outer)) == (file, inner)
    assert session.client.edit_from_client(file, types.TextEdit(outer, "-")) == (inner, "-")
    assert session.client.position_from_client(file, types.Position(7, 0)) == (0, 15)
    edits = [{"range": span(0, 11, 12), "newText": "-"}]
    versioned = [{"textDocument": {"uri": file.as_uri(), "version": 1}, "edits": edits}]
    expected = {"documentChanges": versioned} if is_versioned else {"changes": {file.as_uri(): edits}}
    converted = session.client.edits_to_client({file: [Edit(inner, "-")]})
    assert session.client.converter.unstructure(converted) == expected
