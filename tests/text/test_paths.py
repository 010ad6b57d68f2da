"""One file under two spellings, as where a file system ignores case."""

import os
import unicodedata
from pathlib import Path

import pytest

from kwls.features.common.symbols_at import occurrence_at
from kwls.features.rename.file_moves import edits_for_moves
from kwls.features.rename.symbols import rename
from kwls.text.paths import identity, own_identity
from kwls.text.positions import Position
from tests.markers import project
from tests.robustness.commands import run


def spell_also(path, name):
    if not path.with_name(name).exists():
        path.with_name(name).hardlink_to(path)


@pytest.fixture
def ignoring_case(monkeypatch):
    """Makes looking at a file go by its name in any case, and with its accents composed either way."""

    def folded(name):
        return unicodedata.normalize("NFC", name).lower()

    def lenient(look):
        def look_leniently(path, **options):
            found, *names = Path(path).absolute().parts
            for name in names:
                alike = [each for each in list_folder(found) if folded(each) == folded(name)]
                found = Path(found, alike[0] if alike and name not in alike else name)
            return look(found, **options)

        return look_leniently

    list_folder = os.listdir
    for name in ("stat", "lstat", "listdir"):
        monkeypatch.setattr(os, name, lenient(getattr(os, name)))


def test_each_name_is_as_its_folder_has_it(tmp_path, ignoring_case):
    (tmp_path / "Src/1").mkdir(parents=True)
    (tmp_path / "Src/1/Café.kw").touch()
    for spelling in ("src/1/café.kw", "SRC/1/CAFE\u0301.KW", "Src/1/Café.kw"):
        assert identity(tmp_path / spelling) == tmp_path / "Src/1/Café.kw"
    assert identity(tmp_path / "SRC/New.kw") == tmp_path / "Src/New.kw"


def test_different_files_stay_apart(tmp_path):
    for name in ("lib.kw", "LIB.kw"):
        (tmp_path / name).touch()
    spell_also(tmp_path / "LIB.kw", "other.kw")
    (tmp_path / "link.kw").symlink_to("lib.kw")
    paths = set(tmp_path.iterdir())
    assert set(map(own_identity, paths)) == paths
    assert set(map(identity, paths)) == paths - {tmp_path / "link.kw"}


def test_a_file_is_imported_and_checked_once(tmp_path):
    (tmp_path / "a.kw").write_text('IMPORT "LIB.kw"\nIMPORT "lib.kw"\nNAP\n')
    (tmp_path / "lib.kw").write_text("EXTERN NAP\n")
    spell_also(tmp_path / "lib.kw", "LIB.kw")
    assert run("check", tmp_path, tmp_path / "LIB.kw").stdout == "checked 2 files: no errors\n"


def test_rename_reaches_the_importer():
    with project('IMPORT "LIB.kw"\nNAP\n--- lib.kw\nEXTERN NAP\n') as (workspace, path, _):
        library = path.with_name("lib.kw")
        spell_also(library, "LIB.kw")
        origin = occurrence_at(workspace.document(library), Position(0, 8))
        assert set(rename(workspace, origin, "DOZE")) == {path, library}
        moved = edits_for_moves(workspace, {library: path.with_name("new.kw")})
        assert [edit.text for edit in moved[path]] == ['"new.kw"']
