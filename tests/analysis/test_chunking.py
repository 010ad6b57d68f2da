"""After any edit, the chunks are those of a fresh cut, and little else was lexed to find them."""

import os
from functools import cache
from pathlib import Path
from random import Random

import pytest

from kwls.analysis.incremental.document import Document
from kwls.analysis.lexing import chunking, cutter
from kwls.analysis.queries.diagnostics import diagnostics_of
from kwls.grammar.loader import load_grammar
from kwls.text.lines import Splice
from kwls.text.positions import Position
from tests.analysis.editing import LAYOUT_MATERIALS
from tests.analysis.layouts import GRAMMARS, VALID
from tests.analysis.snapshots import chunks_of

SEEDS = int(os.environ.get("KWLS_SEEDS", "3"))


@cache
def language(name):
    loaded = load_grammar(Path(f"/{name}.kwg"), lambda path: GRAMMARS[name])
    assert loaded.diagnostics == []
    return loaded.language


def opened(name, text):
    return Document(Path(f"/a.{name}"), language(name), text)


def errors(document):
    document.work()
    return [
        (each.range.start.line, each.code) for each in diagnostics_of(document) if each.severity == "error"
    ]


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("name", GRAMMARS)
def test_chunks_follow_edits_as_if_cut_anew(name, seed, monkeypatch):
    for module in (cutter, chunking):
        monkeypatch.setattr(module, "MAX_BRACKETED_LINES", 5)
    rng, material = Random(f"{name} {seed}"), LAYOUT_MATERIALS[name]
    texts = material.text(rng, 12).split("\n")
    document = opened(name, "\n".join(texts))
    file = document.file
    for _ in range(300):
        start = rng.randrange(len(texts) + 1)
        stop = min(start + rng.choice((0, 1, 1, 2 + len(texts) // 15)), len(texts))
        new = material.text(rng, rng.randrange(stop - start == len(texts), 3)).split("\n")[:-1]
        before = {chunk: (chunk.text, chunk.shape) for chunk in file.chunks}
        change = document.chunker.apply(Splice(start, stop, new))
        old, texts = texts, [*texts[:start], *new, *texts[stop:]]
        assert chunks_of(file) == chunks_of(opened(name, "\n".join(texts)).file), (old, start, stop, new)
        assert [file.chunks.index(chunk) for chunk in file.chunks] == list(range(len(file.chunks)))
        changed = {chunk for chunk in file.chunks if before.get(chunk) != (chunk.text, chunk.shape)}
        assert changed <= set(change.chunks if change else ())
        assert before.keys() - file.chunks.all == set(change.removed if change else ())


@pytest.mark.parametrize("name", GRAMMARS)
def test_each_character_of_a_token_is_where_the_file_has_it(name):
    rng, compared = Random(name), 0
    for text in (VALID[name], *(LAYOUT_MATERIALS[name].text(rng, 12) for _ in range(40))):
        file = opened(name, text).file
        for chunk in file.chunks:
            for offset in (at for at, character in enumerate(chunk.text) if character.strip()):
                (line, column), end = file.range_of(chunk, offset, offset + 1)
                assert file.lines[line].text[column] == chunk.text[offset]
                assert (end, file.offset(chunk, Position(line, column))) == ((line, column + 1), offset)
                compared += 1
    assert compared > 1_000


def long_file(name, without=""):
    """Valid, and the line in its middle at which the sample starts again."""
    samples = [VALID[name].replace("go", "go" + "x" * number) for number in range(120)]
    samples = [each.replace(without, "") for each in samples]
    document = opened(name, "".join(samples))
    assert errors(document) == []
    return document, 60 * samples[0].count("\n")


def assert_costs(document, splice, *, lines, chunks):
    """At most so many lines are lexed, and so many chunks parsed."""
    document.work()
    lexed, parsed = document.chunker.lexed, document.scheduler.parsed
    document.splice(splice)
    document.work()
    assert document.chunker.lexed - lexed <= lines, splice
    assert document.scheduler.parsed - parsed <= chunks, splice


@pytest.mark.parametrize("name", GRAMMARS)
def test_typing_a_blank_anywhere_costs_a_statement_or_two(name):
    document, middle = long_file(name)
    for number in range(middle, middle + VALID[name].count("\n")):
        text = document.lines[number].text
        # Such a line is no longer a closer.
        if text.strip() not in ("END", "MORE") or name != "shell":
            assert_costs(document, Splice(number, number + 1, [f"{text} "]), lines=12, chunks=2)
    assert errors(document) == []


@pytest.mark.parametrize(
    ("name", "opener"),
    [
        ("braces", "/* some"),
        ("braces", "show 1; /* some\nwords, and\n\nmore of them"),
        ("braces", 'show "some'),
        ("wraps", "SHOW (1"),
        ("wraps", "SHOW (1\n2 3\n4"),
        ("wraps", "#[==["),
        ("wraps", "SHOW [===[ a\nb c"),
        ("wraps", 'SHOW "a'),
        ("shell", "RUN <<NEVER\necho 1\n"),
    ],
)
def test_what_is_never_closed_is_one_error_and_costs_its_own_lines(name, opener):
    # A quote too many would be closed by the first of a text that does span lines.
    document, middle = long_file(name, without="\ny")
    lines = opener.split("\n")
    assert_costs(document, Splice(middle, middle, lines), lines=20, chunks=20)
    assert errors(document) == [(middle, "unclosed")]
    last = len(document.lines) - 1
    assert_costs(document, Splice(last, last, ["? ?"]), lines=12, chunks=3)
    assert [line for line, _ in errors(document)] == [middle, last]
    assert_costs(document, Splice(middle, middle + len(lines), []), lines=20, chunks=20)
    assert len(errors(document)) == 1


def test_typing_inside_a_long_comment_costs_a_line():
    document = opened("braces", "show 1;\n/*\n" + "some words\n" * 1_000 + "*/\nshow 2;\n")
    assert_costs(document, Splice(500, 501, ["other words"]), lines=2, chunks=1)
    assert_costs(document, Splice(500, 500, [""]), lines=2, chunks=2)
    assert errors(document) == []
    document.splice(Splice(500, 501, ["*/"]))
    assert errors(document)[0][0] == 501


def test_so_does_typing_among_many_line_comments():
    document = opened("braces", "show 1;\n" + "// some words\n" * 1_000 + "show 2;\n")
    assert_costs(document, Splice(500, 501, ["// other words"]), lines=2, chunks=1)


def test_a_changed_sign_reaches_the_lines_below():
    document = opened("shell", "#version\nFROM a\n" + "RUN a `\n b\n" * 50)
    assert len(errors(document)) == 50
    document.splice(Splice(1, 1, ["#tick"]))
    assert errors(document) == []
