"""Small grammars with markers. Unlike `check`, `review` sees warnings and hints too."""

from textwrap import dedent

from tests.markers import check, project

HEAD = 'kwls 1\nlanguage demo\nfiles "*.demo"\n'
WORDS = "token KEYWORD /[A-Z]+/ keyword\ntoken NAME /[a-z]+/\n"


def whole(grammar):
    text = dedent(grammar).lstrip("\n")
    return text if text.lstrip("‸").startswith("kwls") else HEAD + text


def review(grammar, *expected):
    """There is a diagnostic at each mark. Each of `expected` is "severity code", then ": " and some words."""
    with project(whole(grammar), "g.kwg") as (workspace, path, marks):
        found = workspace.diagnostics(path)
    shown = [f"{each.severity} {each.code}: {each.message}" for each in found]
    assert [each.range.start for each in found] == marks, shown
    for full, wanted in zip(shown, expected, strict=True):
        kind, _, words = wanted.partition(": ")
        assert full.startswith(kind) and words in full, shown
    return found


def run(grammar, program, *expected):
    """The grammar is faultless, and the program has an error at each mark."""
    review(grammar)
    return check(f"{program}\n--- g.kwg\n{whole(grammar)}", *expected, name="main.demo")
