import codecs
import os
import stat
import subprocess
import sys

import pytest

UNTIDY, TIDY = 'BEGIN\r\nWRITE  "é"\nEND\r', 'BEGIN\r\n    WRITE "é"\nEND\r'


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "windows-1252")],
)
def test_a_file_is_saved_as_it_was(kwls, tmp_path, mark, encoding):
    result = kwls("format", files={"a.kw": mark + UNTIDY.encode(encoding), "b.kw": "PASS\n"})
    assert (result.exit_code, result.stdout) == (0, "formatted a.kw\nformatted 1 file; 1 already tidy\n")
    assert (tmp_path / "a.kw").read_bytes() == mark + TIDY.encode(encoding)


def test_check_writes_nothing(kwls, tmp_path):
    assert kwls("format", "--check", files={"a.kw": UNTIDY}).exit_code == 1
    assert (tmp_path / "a.kw").read_bytes() == UNTIDY.encode()
    assert kwls("format", "--check", files={"a.kw": TIDY}).exit_code == 0


def test_imported_statements_are_known(kwls, tmp_path):
    kwls("format", files={"a.kw": 'IMPORT "b.kw"\nTWICE\nPASS\n', "b.kw": "EXTERN TWICE <body: statement>\n"})
    assert (tmp_path / "a.kw").read_text() == 'IMPORT "b.kw"\nTWICE\n    PASS\n'


def test_modes_and_links_stay(kwls, tmp_path):
    real, link = tmp_path / "real.kw", tmp_path / "link.kw"
    real.write_bytes(UNTIDY.encode())
    real.chmod(0o750)
    link.symlink_to(real)
    kwls("format", "link.kw")
    assert link.is_symlink()
    assert (real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (TIDY.encode(), 0o750)


def test_grammars_and_settings_stay(kwls, tmp_path):
    files = {"a.kwg": "kwls   1 \n", "kwls.toml": "grammars  =  [] \n"}
    assert kwls("format", files=files).exit_code == 0
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_a_bad_file_does_not_stop_the_others(kwls, tmp_path):
    result = kwls("format", ".", "gone.kw", files={"a.kw": b"\0", "b.kw": UNTIDY})
    assert result.exit_code == 2
    assert "a.kw is binary" in result.stderr and "gone.kw does not exist" in result.stderr
    assert (tmp_path / "b.kw").read_bytes() == TIDY.encode()


def test_nothing_to_format(kwls):
    result = kwls("format")
    assert result.exit_code == 2 and "nothing to format" in result.stderr


def test_a_full_disk_loses_nothing(kwls, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "full")

    monkeypatch.setattr(os, "fsync", fail)
    result = kwls("format", files={"a.kw": UNTIDY})
    assert result.exit_code == 2 and "a.kw can't be written" in result.stderr
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("a.kw", UNTIDY.encode())]


def test_dying_midway_leaves_each_file_whole(tmp_path):
    for name in ("a.kw", "b.kw"):
        (tmp_path / name).write_bytes(UNTIDY.encode())
    dies_in_second_write = (
        "import os, kwls.cli; calls = []\n"
        "os.fsync = lambda descriptor: os._exit(9) if calls else calls.append(1)\n"
        "kwls.cli.main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", dies_in_second_write, "format"], cwd=tmp_path, capture_output=True
    )
    assert run.returncode == 9
    assert [(tmp_path / name).read_bytes().decode() for name in ("a.kw", "b.kw")] == [TIDY, UNTIDY]
