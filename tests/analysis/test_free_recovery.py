"""In free form, one mistake gives one error, and the rest of the file is still checked."""

import re
from random import Random

import pytest

from kwls.analysis.incremental import runs
from kwls.analysis.project.workspace import Workspace
from kwls.text.lines import apply_edits
from kwls.text.paths import identity
from kwls.text.positions import Edit, Position, Range
from tests.analysis.snapshots import snapshot
from tests.corpora import ROOT
from tests.markers import check, errors

PASCAL = ROOT / "grammars" / "pascal"
BRACES_GRAMMAR = """\
kwls 1
language braces
files "*.br"
comment "//"
layout free
token NAME /[a-z]+/
token NUMBER /[0-9]+/
program <function | variable*>
statements function
  fun <NAME> "(" [<NAME> (, <NAME>)*] ")" <block>
statements variable
  let <NAME> = <value> ;
statements block
  "{" <statement*> "}"
statements statement
  <variable>
  <block>
  <NAME> = <value> ;
  <NAME> "(" [<value> (, <value>)*] ")" ;
  if "(" <value> ")" <statement> [else <statement>]
  while "(" <value> ")" <statement>
  return [<value>] ;
expression value
  NUMBER | NAME | "(" value ")"
  NAME "(" (value ("," value)*)? ")"
  nonassoc "<" "=="
  left "+" "-"
  left "*"
"""
BRACES_PROGRAM = """\
// Sums and divisors.
let limit = 100;
fun gcd(a, b) {
  while (0 < b) {
    if (b < a) {
      a = a - b;
    } else {
      b = b - a;
    }
  }
  return a;
}
fun total(n)
{
  let sum = 0;
  while (0 < n)
  {
    if (gcd(n, limit) == 1)
      sum = sum + n * (n - 1);
    else
      show(n, sum);
    n = n - 1;
  }
  return sum;
}
fun main() {
  show(total(limit));
  return;
}
"""
PROGRAMS = {
    "a.br": BRACES_PROGRAM,
    **{path.name: path.read_text("utf-8") for path in sorted(PASCAL.glob("examples/*.pas"))},
}
EACH_PROGRAM = pytest.mark.parametrize("name", PROGRAMS)

WORD = re.compile(r"'(?:[^']|'')+'|\d+\.\d+|\w+|:=|<=|>=|<>|==|\.\.|\S")
SYNTAX_CODES = ("unexpected-token", "unexpected-end", "not-allowed")
KINDS = ("dropped", "doubled", "misspelt", "replaced")


def words_of(text):
    """With their ranges. The first line is left out, since it is a comment."""
    return [
        (found[0], Range(Position(number, found.start()), Position(number, found.end())))
        for number, line in enumerate(text.split("\n"))
        for found in WORD.finditer(line)
        if number
    ]


def slip(rng, kind, words, keywords):
    """The word that is hit, and the edit."""
    if kind == "misspelt":
        word, place = rng.choice([each for each in words if each[0] in keywords])
        at = rng.randrange(len(word))
        return word, Edit(place, word[:at] + rng.choice(("", "q", word[at] * 2)) + word[at + 1 :])
    word, place = rng.choice(words)
    text = {"dropped": " ", "doubled": f"{word} {word}", "replaced": f" {rng.choice(words)[0]} "}[kind]
    return word, Edit(place, text)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = identity(tmp_path_factory.mktemp("free"))
    (folder / "braces.kwg").write_text(BRACES_GRAMMAR)
    return folder


@pytest.fixture(scope="module")
def workspace(folder):
    return Workspace([], [folder / "braces.kwg", PASCAL / "pascal.kwg"])


def slips_in(workspace, path, text, count):
    """Each edit that breaks the syntax, with the places of its errors and the chunks parsed for it.

    The syntax errors come first. An edit that only makes one name of another is no such slip.
    """
    rng, words = Random(path.name), words_of(text)
    workspace.open(path, text)
    keywords = {word.lower() for word in workspace.document(path).language.keywords if word.isalpha()}
    edits = [slip(rng, kind, words, keywords)[1] for kind in KINDS for _ in range(count)]
    edits += [Edit(place, " ") for word, place in words if word in ("begin", "end", "then", "{", "}", ")")]
    for edit in edits:
        workspace.open(path, text)
        assert not errors(workspace, path)
        scheduler = workspace.document(path).scheduler
        before = scheduler.parsed
        workspace.edit(path, edit)
        found = sorted(errors(workspace, path), key=lambda each: each.code not in SYNTAX_CODES)
        if any(each.code in SYNTAX_CODES for each in found):
            yield edit, [each.range.start for each in found], scheduler.parsed - before


@EACH_PROGRAM
def test_a_slip_gives_one_error_and_little_work(workspace, folder, name):
    slips = [*slips_in(workspace, folder / name, PROGRAMS[name], 30)]
    assert len(slips) > 100
    assert all(found[0].line >= edit.range.start.line - 1 for edit, found, _ in slips)
    assert sum(len(found) == 1 for _, found, _ in slips) >= 0.98 * len(slips)
    assert sorted(parsed for *_, parsed in slips)[len(slips) // 2] <= 15


@EACH_PROGRAM
def test_a_second_slip_further_down_is_reported(workspace, folder, name):
    path, text = folder / name, PROGRAMS[name]
    slips = [(edit, found[0]) for edit, found, _ in slips_in(workspace, path, text, 10)]
    pairs = [
        (one, *other) for one, at in slips for other in slips if at.line + 3 <= other[0].range.start.line
    ]
    reported = 0
    for first, second, place in Random(name).sample(pairs, 100):
        workspace.open(path, apply_edits(apply_edits(text, [second]), [first]))
        reported += place in [each.range.start for each in errors(workspace, path)]
    assert reported >= 88


@EACH_PROGRAM
def test_slips_and_their_undoing_leave_what_a_fresh_analysis_gives(workspace, folder, name, monkeypatch):
    monkeypatch.setattr(runs, "RUN_LENGTH", 2)
    rng, path, other, text = Random(name), folder / name, folder / "fresh" / name, PROGRAMS[name]
    lines = text.split("\n")
    workspace.open(path, text)
    for _ in range(60):
        edit = slip(rng, rng.choice(KINDS), words_of(workspace.text(path)), {"if", "while"})[1]
        for number in rng.sample(range(len(lines) - 1), len(lines) // 5):
            if workspace.text(path).split("\n")[number] != lines[number] and number != edit.range.start.line:
                whole = Range(Position(number, 0), Position(number + 1, 0))
                workspace.edit(path, Edit(whole, lines[number] + "\n"))
        workspace.edit(path, edit)
        workspace.close(other)
        workspace.open(other, workspace.text(path))
        found, expected = (
            [(each.range, each.message) for each in errors(workspace, at)] for at in (path, other)
        )
        assert found == expected
        assert snapshot(workspace.document(path)) == snapshot(workspace.document(other))


def check_braces(text, *expected):
    return check(f"{text}\n--- braces.kwg\n{BRACES_GRAMMAR}", *expected, name="a.br")


def test_each_of_several_lost_separators_is_reported():
    check_braces("fun f() {\n  a = 1\n  ‸b = 2\n  ‸c = 3\n‸}", *["unexpected-token"] * 3)


def test_a_lost_closer_does_not_take_in_the_next_function():
    text = "fun f() {\n  while (a) {\n    g();\n}\n‸fun g() {\n  return;\n}\nfun h() {\n}\n‸}"
    check_braces(text, "unexpected-token", "unexpected-token")


def test_a_keyword_that_was_read_as_a_name_is_suggested():
    message = 'expected "=" or "(", found a; did you mean return for retrn?'
    check_braces("fun f() {\n  retrn ‸a + 1;\n}", f"unexpected-token: {message}")


def test_keywords_are_spelt_as_in_the_grammar():
    message = "unexpected-token: expected fun or let, found RETURN"
    check(f"‸RETURN;\n--- braces.kwg\n{BRACES_GRAMMAR}ignore case\n", message, name="a.br")


def test_it_is_the_file_that_ends_and_not_the_line():
    check_braces("let a = 1 +‸", "unexpected-end: expected a value, but the file ends")
