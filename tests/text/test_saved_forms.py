"""However a file was saved, it means what the clean file means."""

import codecs
import os

import pytest

from kwls.analysis.project.workspace import Workspace
from kwls.cli.corpus.format import SUFFIX
from kwls.grammar.bundled import bundled_grammars
from kwls.text.decoding import MAX_FILE_BYTES
from kwls.text.paths import identity
from tests.markers import check
from tests.robustness.commands import run

TESTS = "kwls test 1\nfile a.kw\n\n=== café\n| BEGIN\n|   WRITE x\n          ^ undefined-name\n| END\n"
SAMPLES = {
    "a.kw": ('# café\nBEGIN\n        WRITE "é" + x\nEND\nWRITE 1 +\n', ["undefined-name", "unexpected-end"]),
    "a.abc": (
        "\\ café\nIF 1 = 1:\n        PASS\n        WRITE x\n\nIF 1 = 1:\n",
        ["undefined-name", "unexpected-end"],
    ),
    "a.bas": (
        '10 DATA A B\n20 REM\n30 GOTO 50\n40 PRINT "é"\n',
        ["undefined-name", "not-allowed", "unexpected-end"],
    ),
    "a.tape": ('# café\nOutput a.gif\n        Type "é" Sleep\nSet Theme {"a": 1}\n', ["unexpected-end"]),
    "a.kwg": (
        "kwls 1\n# café\nlanguage a\nstatements s\n        GO\n        UP <gone>\n",
        ["undefined-name"],
    ),
    "kwls.toml": ('# café\n[severity]\n        unused = "off"\n', ["bad-settings"]),
}
FORMS = {
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16-le": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("windows-1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed": lambda text: text.replace("\n", "\r\n", 2).encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "tabs": lambda text: text.replace("\n" + " " * 8, "\n\t", 1).encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "trailing tabs": lambda text: text.replace("\n", "\t\n").encode(),
}

BUNDLED = {path: Workspace().languages.grammar(path) for path in bundled_grammars().values()}


def findings(path, data=None):
    if data is not None:
        path.write_bytes(data)
    workspace = Workspace([path.parent])
    # Loading the bundled grammars each time would take most of the time.
    workspace.languages._grammars |= BUNDLED
    return workspace.diagnostics(identity(path))


@pytest.mark.parametrize("name", SAMPLES)
def test_programs_grammars_and_settings(tmp_path, name):
    text, codes = SAMPLES[name]
    clean = findings(tmp_path / name, text.encode())
    assert [each.code for each in clean] == codes
    for form, save in FORMS.items():
        found = findings(tmp_path / name, save(text))
        guesses = [each for each in found if each.code == "guessed-encoding"]
        assert [each.severity for each in guesses] == ["warning"] * (form == "windows-1252")
        found = [each for each in found if each not in guesses]
        if form == "tabs":
            assert [(each.range.start.line, each.message) for each in found] == [
                (each.range.start.line, each.message) for each in clean
            ]
        else:
            assert found == clean, form


def test_corpus_tests(tmp_path):
    for form, save in FORMS.items():
        (tmp_path / f"{form}{SUFFIX}").write_bytes(save(TESTS) if form != "tabs" else TESTS.encode())
    result = run("test", tmp_path)
    assert (result.exit_code, str(len(FORMS)) in result.output) == (0, True), result.output


@pytest.mark.parametrize("form", FORMS)
def test_imports_grammars_and_settings_take_effect(tmp_path, form):
    files = {
        "kwls.toml": '[severity]\nundefined-name = "warning"\n',
        "mine.kwg": 'kwls 1\nextends "kw"\nlanguage mine\nfiles "*.mine"\n',
        "lib.mine": "EXTERN GO <né: number>\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(FORMS[form](text))
    found = findings(tmp_path / "a.mine", b'IMPORT "lib.mine"\nGO x')
    assert [(each.code, each.severity) for each in found] == [("undefined-name", "warning")]


@pytest.mark.parametrize(
    ("data", "says"),
    [
        ("PASS".encode("utf-16-le"), "UTF-16 without a byte-order mark"),
        (codecs.BOM_UTF16_LE + b"P\0A", "is marked as UTF-16-LE, but byte 4 is not"),
        (codecs.BOM_UTF8 + b"\xe9", "is marked as UTF-8, but byte 3 is not"),
    ],
)
@pytest.mark.parametrize("name", ["a.kw", "a.kwg", "kwls.toml"])
def test_what_cannot_be_decoded_gives_one_message(tmp_path, name, data, says):
    (only,) = findings(tmp_path / name, data)
    assert (only.code, says in only.message) == ("unreadable-file", True)


def test_a_file_that_cannot_be_opened(tmp_path):
    (tmp_path / "a.kw").symlink_to("a.kw")
    (only,) = findings(tmp_path / "a.kw")
    assert (only.code, only.message.startswith("the file can't be read: ")) == ("unreadable-file", True)


def test_too_large_a_file_is_not_read(tmp_path):
    (tmp_path / "a.kw").touch()
    os.truncate(tmp_path / "a.kw", MAX_FILE_BYTES + 1)
    assert [each.code for each in findings(tmp_path / "a.kw")] == ["limit-exceeded"]
    assert MAX_FILE_BYTES > 20 << 20


def test_a_pipe_or_a_folder_is_not_imported_or_extended(tmp_path):
    os.mkfifo(tmp_path / "pipe.kwg")
    (tmp_path / "folder.kwg").mkdir()
    for name, says in (("pipe.kwg", "is a device or a pipe"), ("folder.kwg", "is a folder")):
        (only,) = findings(tmp_path / "a.kw", f'IMPORT "{name}"'.encode())
        assert (only.code, only.message) == ("import-not-found", f'"{name}" is not a program')
        (tmp_path / name).rename(tmp_path / "lib")
        (only,) = findings(tmp_path / "a.kw", b'IMPORT "lib"')
        assert (only.code, only.message) == ("import-not-found", f'"lib" {says}')
        (tmp_path / "lib").rename(tmp_path / name)
        (only,) = findings(tmp_path / "a.kwg", f'kwls 1\nextends "./{name}"\nlanguage a'.encode())
        assert only.message.endswith(says)


def test_a_file_is_imported_once_however_it_is_spelt(tmp_path):
    (tmp_path / "моя папка").mkdir()
    (tmp_path / "моя папка" / "库 1.kw").write_text("EXTERN GO")
    (tmp_path / "link").symlink_to("моя папка")
    spellings = ("моя папка/库 1.kw", "link/库 1.kw", "./link/../link/库 1.kw")
    text = "".join(f'IMPORT "{each}"\n' for each in spellings) + "GO"
    assert findings(tmp_path / "a.kw", text.encode()) == []


def test_a_path_that_no_file_can_have():
    check(f'IMPORT ‸"{"n" * 5000}"', "import-not-found")
