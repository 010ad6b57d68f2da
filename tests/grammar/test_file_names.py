"""Which files a grammar's `files` and `skip` lines claim."""

from pathlib import PurePosixPath

import pytest

from kwls.grammar.globs import matches_any
from tests.markers import check, project


@pytest.mark.parametrize(
    ("glob", "matching", "others"),
    [
        ("src/**/*.t", "src/a.t src/b/a.t src/b/c/a.t x/src/src/a.t", "a.t xsrc/a.t src/a.t/b src.t"),
        ("**/*.t", "a.t b/c/a.t", "a.u"),
        ("src/**", "src/a src/b/a", "src a/src"),
        ("a/**/b/**/**/c", "a/b/c a/x/b/y/z/c", "a/c b/a/c"),
        ("src/*.t", "src/a.t b/src/a.t", "src/b/a.t"),
        ("src/**.t", "src/a.t", "src/b/a.t"),
        ("./src/?.t", "src/a.t", "src/ab.t"),
        ("/top/**/*.t", "a.t b/a.t", "a.u"),
        ("/b/*.t", "", "b/a.t"),
        ("*.kw", "UP.KW a.Kw", "a.kwx"),
        ("src/É*.t", "SRC/éa.T", "src/ea.t"),
        ("[A-Z]*.t", "A.T", "a.t"),
        ("[!]a].[t", "b.[T", "a.[t ].[t"),
    ],
)
def test_globs(glob, matching, others):
    names = f"{matching} {others}".split()
    found = [name for name in names if matches_any(PurePosixPath("/top", name), (glob,), any_case=True)]
    assert found == matching.split()


def grammar(name, lines):
    return f'--- {name}.kwg\nkwls 1\nlanguage {name}\nextends "kw"\n{lines}\n'


def test_a_program_in_capitals_is_checked():
    check("‸WRONG", "unknown-statement", name="UP.KW")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("a.c", "small"),
        ("a.C", "large"),
        ("A.TT", "small"),
        ("src/a/b/c.t", "large"),
        ("gen.c", None),
        ("GEN.TT", None),
        ("Gen.tt", "small"),
    ],
)
def test_case_is_ignored_only_if_nothing_matches_otherwise(name, expected):
    small = grammar("small", 'files "*.c" "*.tt"\nskip "gen.*"')
    large = grammar("large", 'files "a.C" "src/**/*.t"')
    with project(small + large, name) as (workspace, path, _):
        found = workspace.grammar_for(path)
        assert (found and found.language.name) == expected
