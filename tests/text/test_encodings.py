"""Programs that are not in UTF-8."""

import codecs
import json

import pytest

import kwls
from kwls.analysis.project.workspace import Workspace
from tests.robustness.commands import run

GRAMMAR = 'kwls 1\nlanguage mine\nextends "kw"\nfiles "*.mine"\n'
# The second byte of 表 is a backslash. ─┐ in code page 437 is valid UTF-8 too.
SAMPLES = [
    ("grammar", "Latin-1", "latin-1", "größe\x85"),
    ("grammar", "CP437", "cp437", "─┐"),
    ("grammar", "Latin-1", "utf-8", "año →"),
    ("both", "code page 437", "cp437", "über"),
    ("both", "Windows-1251", "cp1251", "мир"),
    ("settings", "Shift-JIS", "shift_jis", "、表"),
    ("settings", "ISO-2022-JP", "iso2022_jp", "日本"),
    ("settings", "UTF-16", "utf-16-le", "é"),
    ("grammar", "IBM037", "cp037", "é"),
]


def save(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def diagnostics(*paths):
    found = json.loads(run("check", "--format=json", *paths).stdout)["diagnostics"]
    return [(each["line"], each["column"], each["code"], each["message"]) for each in found]


@pytest.mark.parametrize(
    ("data", "column", "says"),
    [
        (b'WRITE "\x81"', 8, r"Windows-1252, in which this is '\x81'"),
        (b"# " + bytes(range(0x80, 0x100)), 3, "Windows-1252, in which this is '€'"),
        ("# rock’n’roll".encode("cp1252"), 7, "Windows-1252"),
        ('WRITE "日本語、表"'.encode("shift_jis"), 8, "Shift-JIS, in which this is '日'"),
        ('WRITE "ソフト①"'.encode("cp932"), 8, "Shift-JIS, in which this is 'ソ'"),
    ],
)
def test_a_guess_gives_a_warning_and_loses_nothing(tmp_path, data, column, says):
    [(*place, message)] = diagnostics(save(tmp_path, {"a.kw": b"WRITE  1\n" + data}))
    assert (place, says in message) == ([2, column, "guessed-encoding"], True), message
    assert run("format", tmp_path).exit_code == 0
    assert (tmp_path / "a.kw").read_bytes() == b"WRITE 1\n" + data


@pytest.mark.parametrize(("where", "name", "codec", "word"), SAMPLES, ids=[each[1] for each in SAMPLES])
def test_a_named_encoding(tmp_path, where, name, codec, word):
    in_grammar = {"grammar": f'encoding "{name}"', "both": 'encoding "KOI8-R"'}.get(where, "")
    tidy = f'IMPORT "lib.other"\r\nSAY "{word}"\r\n'
    files = {
        "mine.kwg": GRAMMAR + in_grammar,
        "kwls.toml": "" if where == "grammar" else f'# é\nencoding = "{name}"',
        "lib.other": f"EXTERN SAY <what: text> # {word}".encode(codec),
        "a.mine": tidy.replace("SAY", "SAY  ").encode(codec),
        "b.mine": f'WRITE "{word}" + x'.encode(codec),
    }
    assert [each[:3] for each in diagnostics(save(tmp_path, files))] == [
        (1, 12 + len(word), "undefined-name")
    ]
    assert run("format", tmp_path).exit_code == 0
    assert (tmp_path / "a.mine").read_bytes() == tidy.encode(codec)
    program = kwls.load(tmp_path / "mine.kwg").check_file(tmp_path / "a.mine")
    [text] = program.statements[1].holes["what"].parts
    assert (program.diagnostics, text.text) == ((), f'"{word}"')


def test_a_mark_goes_before_a_name_and_an_extension_inherits_one(tmp_path):
    files = {
        "base.kwg": 'kwls 1\nlanguage base\nextends "kw"\nfiles "*.base"\nencoding "CP437"\n',
        "mine.kwg": GRAMMAR.replace('"kw"', '"base.kwg"'),
        "a.mine": "WRITE é".encode("cp437"),
        "b.mine": codecs.BOM_UTF8 + "WRITE é".encode(),
    }
    assert diagnostics(save(tmp_path, files)) == [(1, 7, "undefined-name", "é is not defined")] * 2


def test_format_keeps_each_spelling_of_a_character(tmp_path):
    spellings = b'"\x81\xe0 \x87\x90 \xfa\x5c \xed\x40"'
    assert len(set(spellings.decode("cp932")) - set('" ')) == 2
    run("format", save(tmp_path, {"kwls.toml": 'encoding = "CP932"', "a.kw": b"WRITE  " + spellings}))
    assert (tmp_path / "a.kw").read_bytes() == b"WRITE " + spellings


def test_a_file_that_does_not_fit_its_encoding(tmp_path):
    files = {"kwls.toml": 'encoding = "UTF-8"', "a.kw": b"WRITE  1\n# caf\xe9"}
    message = "the file is not in UTF-8, the encoding that is named for it: line 2 has the byte 0xE9"
    assert diagnostics(save(tmp_path, files)) == [(1, 1, "unreadable-file", message)]
    assert (run("format", tmp_path).exit_code, (tmp_path / "a.kw").read_bytes()) == (2, files["a.kw"])


@pytest.mark.parametrize(
    "name", ["Latin-99", "base64", "rot13", "unicode_escape", "idna", "mbcs", "Latin-1é"]
)
def test_what_is_no_encoding(tmp_path, name):
    files = {"g.kwg": f'{GRAMMAR}encoding "{name}"', "kwls.toml": f'encoding = "{name}"'}
    found = diagnostics(save(tmp_path, files))
    assert [each[:3] for each in found] == [(5, 10, "bad-grammar"), (1, 1, "bad-settings")]
    assert all(name in each[3] and '"Latin-1"' in each[3] for each in found)


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("g.kwg", f"{GRAMMAR}encoding Latin-1", "the name of an encoding in quotes"),
        ("g.kwg", f'{GRAMMAR}encoding "CP437"\nencoding "CP850"', "`encoding` already"),
        ("kwls.toml", "encoding = 437", "a name in quotes"),
        ("kwls.toml", r'encoding = "\u0000"', "not a known encoding"),
        ("kwls.toml", '[severity]\nencoding = "CP437"', "above [severity]"),
    ],
)
def test_slips(tmp_path, name, text, says):
    [(*_, message)] = diagnostics(save(tmp_path, {name: text}))
    assert says in message


def test_a_grammar_can_still_call_anything_encoding(tmp_path):
    uses = (
        'language encoding\nfiles "*.e"\ntoken encoding /[0-9]+/\nnames encoding\n'
        "domain encoding = a\n"
        'statements command\n  "encoding" <encoding: encoding declares encoding>\nencoding "Latin-1"\n'
    )
    save(tmp_path, {"g.kwg": f"kwls 1\n{uses}", "a.e": "encoding 1\n"})
    assert run("check", tmp_path).exit_code == 0, diagnostics(tmp_path)


@pytest.mark.parametrize("named_in", ["kwls.toml", "mine.kwg"])
def test_files_are_read_again_when_another_encoding_is_named(tmp_path, named_in):
    files = {"mine.kwg": GRAMMAR, "a.mine": 'IMPORT "b.mine"\nGO', "b.mine": b"EXTERN GO # \x82\n"}
    workspace, programs = Workspace([save(tmp_path, files)]), [tmp_path / "a.mine", tmp_path / "b.mine"]
    for path in programs:
        workspace.track(path)
    seen = []
    for name in (None, "CP437", "UTF-8", "CP437", None):
        line = {"kwls.toml": f'encoding = "{name}"', "mine.kwg": f'encoding "{name}"'}[named_in]
        save(tmp_path, {named_in: files.get(named_in, "") + (line if name else "")})
        workspace.changed_on_disk(tmp_path / named_in)
        seen.append([each.code for path in programs for each in workspace.diagnostics(path)][:1])
    assert seen == [["guessed-encoding"], [], ["import-not-found"], [], ["guessed-encoding"]]


def test_the_reference_of_a_program_in_a_named_encoding(tmp_path):
    save(
        tmp_path,
        {"kwls.toml": 'encoding = "UTF-16"', "a.kw": "EXTERN NAP\n".encode("utf-16-le"), "b.kw": b"odd"},
    )
    assert "NAP" in run("docs", tmp_path / "a.kw").stdout
    assert "is not in UTF-16-LE" in run("docs", tmp_path / "b.kw").stderr
