"""As the disk changes, a path may come to lead to another file, by way of a link or another case."""

from fnmatch import fnmatchcase

import pytest

from tests.robustness.editor import requests_at
from tests.server.clients import TURTLE
from tests.server.test_unwatched import save, write
from tests.text.test_paths import ignoring_case, spell_also  # noqa: F401

USE = 'IMPORT "LIB.kw"\nNAP\n'
CHILD = 'kwls 1\nlanguage child\nextends "BASE.kwg"\nfiles "*.child"\n'


@pytest.fixture(params=["watching", "saving"])
def tell(request):
    return lambda client, file, *paths: (
        client.touched(*paths) if request.param == "watching" else save(client, file)
    )


@pytest.mark.usefixtures("ignoring_case")
@pytest.mark.parametrize(
    ("name", "texts", "new", "text"),
    [
        ("a.kw", {"a.kw": USE}, "lib.kw", "EXTERN NAP\n"),
        ("a.child", {"a.child": "FORWARD\n", "c.kwg": CHILD}, "base.kwg", TURTLE),
    ],
)
def test_a_missing_file_comes_in_another_case(start, tmp_path, tell, name, texts, new, text):
    write(tmp_path, texts)
    client, file = start(tmp_path), tmp_path / name
    client.open(file, texts[name])
    assert client.codes(file)
    write(tmp_path, {new: text})
    tell(client, file, tmp_path / new)
    assert client.troubled() == set()


@pytest.mark.usefixtures("ignoring_case")
def test_a_file_whose_case_changes_is_still_one_file(start, tmp_path, tell):
    write(tmp_path, {"a.kw": USE, "LIB.kw": "EXTERN NAP\nWRONG\n"})
    client, file, old, new = start(tmp_path), tmp_path / "a.kw", tmp_path / "LIB.kw", tmp_path / "Lib.kw"
    client.open(file, USE)
    assert client.troubled() == {old.as_uri()}
    old.rename(new)
    tell(client, file, old, new)
    assert client.troubled() == {new.as_uri()}


def test_news_of_a_file_in_another_case_does_not_make_two_of_it(start, tmp_path):
    write(tmp_path, {"lib.kw": "WRONG\n"})
    spell_also(tmp_path / "lib.kw", "LIB.kw")
    client = start(tmp_path)
    client.settle()
    client.touched(tmp_path / "LIB.kw")
    assert client.troubled() == {(tmp_path / "lib.kw").as_uri()}


def test_a_link_that_is_imported_is_pointed_elsewhere(start, tmp_path, tell):
    write(tmp_path, {"a.kw": USE, "one.kw": "", "two.kw": "EXTERN NAP\n"})
    file, link = tmp_path / "a.kw", tmp_path / "LIB.kw"
    link.symlink_to("one.kw")
    client = start(tmp_path)
    client.open(file, USE)
    assert client.codes(file)
    link.unlink()
    link.symlink_to("two.kw")
    tell(client, file, link)
    assert client.codes(file) == []


@pytest.mark.parametrize("name", ["t.kwg", "T.KWG"])
def test_a_given_grammar_is_watched_in_any_case(start, tmp_path, name):
    write(tmp_path, {name: TURTLE})
    watching = {"didChangeWatchedFiles": {"dynamicRegistration": True, "relativePatternSupport": True}}
    client = start(grammars=[tmp_path / name], capabilities={"workspace": watching})
    client.settle()
    (sent,) = client.sent("client/registerCapability")
    glob = sent["registrations"][0]["registerOptions"]["watchers"][-1]["globPattern"]
    assert glob["baseUri"] == tmp_path.as_uri() and fnmatchcase(name, glob["pattern"])


@pytest.mark.parametrize(
    "uris", [("file://{}/a.kw", "file://{}/link.kw"), ("git:{}/a.kw?1", "git:{}/a.kw?2")]
)
@pytest.mark.parametrize("method", ["textDocument/hover", "textDocument/foldingRange"])
def test_requests_about_two_long_texts_of_one_file_are_both_answered(start, tmp_path, uris, method):
    write(tmp_path, {"a.kw": ""})
    (tmp_path / "link.kw").symlink_to("a.kw")
    client, uris = start(tmp_path), [each.format(tmp_path) for each in uris]
    for number, uri in enumerate(uris):
        client.open(uri, f"WRITE {number}\n" * 200)
    asked = [client.ask(method, requests_at(uri, 0, 1)[method]) for uri in uris]
    assert all("result" in client.answer(each) for each in asked)


def test_the_ignored_target_of_a_link_comes_and_goes(start, tmp_path):
    write(tmp_path, {".gitignore": "made.kw"})
    (tmp_path / "link.kw").symlink_to("made.kw")
    client, target = start(tmp_path), tmp_path / "made.kw"
    for _ in range(2):
        assert client.troubled() == set()
        target.write_text("WRONG")
        client.touched(target)
        assert client.troubled() == {target.as_uri()}
        target.unlink()
        client.touched(target)
