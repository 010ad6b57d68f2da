"""The server follows the files of a project, and the folders in which imports are looked for."""

import json
import shutil

import pytest

from kwls.text.paths import identity
from tests.analysis.projects import grammar, write
from tests.server.test_grammar_moves import after_move
from tests.server.test_unwatched import save

PROJECT = {"t.kwg": grammar('files "*.t" shared'), "kwls.toml": "", "src/a.t": "SHOW f('t')"}
NEGATE = "FUNCTION f x: RETURN -x"
SEARCHING = {
    "tools/t.kwg": grammar('files "*.t"\nimports from "standard"'),
    "kwls.toml": 'imports-from = ["include"]',
    "src/a.t": "IMPORT 'lib.t'\nSHOW f('t')",
}


@pytest.fixture
def folder(tmp_path):
    return identity(tmp_path)


def test_an_edit_republishes_the_closed_files_that_infer_from_it(start, folder):
    write(folder, PROJECT | {"lib/f.t": NEGATE})
    client = start(folder)
    assert client.codes(folder / "src/a.t") == ["type-mismatch"]
    client.open(folder / "lib/f.t", NEGATE.replace("-", ""))
    assert client.codes(folder / "src/a.t") == []
    client.close(folder / "lib/f.t")
    assert client.codes(folder / "src/a.t") == ["type-mismatch"]


@pytest.mark.parametrize("root", [None, "", "src"])
@pytest.mark.parametrize("is_watched", [True, False])
def test_files_that_come_go_and_move_are_followed(start, folder, root, is_watched):
    write(folder, PROJECT)
    (folder / "empty/inner").mkdir(parents=True)
    client, file = start(*[] if root is None else [folder / root]), folder / "src/a.t"
    client.open(file, PROJECT["src/a.t"])

    def codes_after(*names):
        client.touched(*(folder / name for name in names)) if is_watched else save(client, file)
        return client.codes(file)

    assert client.codes(file) == ["undefined-name"]
    write(folder, {"empty/inner/f.t": NEGATE})
    assert codes_after("empty/inner/f.t") == ["type-mismatch"]
    (folder / "empty").rename(folder / "moved")
    assert codes_after("empty", "moved") == ["type-mismatch"]
    write(folder, {"moved/kwls.toml": ""})
    assert codes_after("moved/kwls.toml") == ["undefined-name"]
    (folder / "moved/kwls.toml").unlink()
    assert codes_after("moved/kwls.toml") == ["type-mismatch"]
    write(folder, {".gitignore": "moved"})
    assert codes_after(".gitignore") == ["undefined-name"]
    (folder / ".gitignore").unlink()
    assert codes_after(".gitignore") == ["type-mismatch"]
    shutil.rmtree(folder / "moved")
    assert codes_after("moved") == ["undefined-name"]


def linked(client, folder):
    links = client.request(
        "textDocument/documentLink", {"textDocument": {"uri": (folder / "src/a.t").as_uri()}}
    )
    return [each["target"].removeprefix(f"{folder.as_uri()}/") for each in links["result"]]


def test_an_import_takes_the_first_folder_that_has_it(start, folder):
    write(folder, SEARCHING)
    client, names = start(folder), ["tools/standard/lib.t", "include/lib.t", "src/lib.t"]
    client.open(folder / "src/a.t", SEARCHING["src/a.t"])
    assert "import-not-found" in client.codes(folder / "src/a.t")
    for name in names:
        write(folder, {name: NEGATE})
        client.touched(folder / name)
        assert (client.codes(folder / "src/a.t"), linked(client, folder)) == (["type-mismatch"], [name])
    (folder / "src/lib.t").unlink()
    client.touched(folder / "src/lib.t")
    assert linked(client, folder) == ["include/lib.t"]
    client.open(folder / "kwls.toml", "")
    assert linked(client, folder) == ["tools/standard/lib.t"]


def test_a_path_that_says_where_it_starts_is_not_looked_for_elsewhere(start, folder):
    write(folder, SEARCHING | {"src/a.t": "IMPORT './lib.t'", "include/lib.t": ""})
    assert start(folder).codes(folder / "src/a.t") == ["import-not-found"]


def test_paths_are_completed_from_the_listed_folders(start, folder):
    write(
        folder,
        SEARCHING | dict.fromkeys(["include/x.t", "tools/standard/x.t", "tools/standard/deep/y.t"], ""),
    )
    client, file = start(folder / "src"), folder / "src/a.t"
    client.open(file, "IMPORT '")
    place = {"textDocument": {"uri": file.as_uri()}, "position": {"line": 0, "character": 8}}
    items = client.request("textDocument/completion", place)["result"]["items"]
    assert {each["label"] for each in items} == {"x.t", "deep/y.t", "../tools/standard/x.t"}, json.dumps(
        items
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("include/lib.t", "include/new.t", "new.t"),
        ("include/lib.t", "include/deep/lib.t", "deep/lib.t"),
        ("include/lib.t", "tools/standard/lib.t", None),
        ("include/lib.t", "src/lib.t", None),
        ("include/lib.t", "far/lib.t", "../far/lib.t"),
        ("include/lib.t", "include/near.t", "../include/near.t"),
        ("src/a.t", "far/a.t", None),
        ("src/near.t", "src/lib.t", "../include/lib.t"),
    ],
)
def test_an_import_that_was_searched_for_follows_a_move(start, folder, old, new, expected):
    write(folder, SEARCHING | {"include/lib.t": NEGATE, "src/near.t": ""})
    client = start(folder)
    client.settle()
    texts = {"src/a.t": SEARCHING["src/a.t"].replace("lib.t", expected)} if expected else {}
    assert after_move(client, folder, old, new) == texts
