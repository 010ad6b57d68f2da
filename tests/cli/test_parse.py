from math import comb

import pytest

from kwls.cli.commands import parse
from tests.corpora import corpus

HEAD = 'kwls 1\nlanguage g\nfiles "*.g"\ntoken WORD /[A-Z]+/ keyword\ntoken NAME /[a-z]+/\n'
GRAMMARS = {
    "sum.cfg": "E -> E '+' E | 'a'\n",
    "left.cfg": "E -> E '+' T | T\nT -> 'a' | '(' E ')'\n",
    "cycle.cfg": "S -> S | 'a' |\n",
    "g.kwg": HEAD
    + 'soft "of"\nstatements command\n  SHOW <items>\n  ADD <sum> TO <sum>\n'
    + 'expression items\n  NAME ("of" NAME)*\nexpression sum\n  NAME\n  sum "+" sum\n',
}


@pytest.fixture
def run(kwls):
    def run(arguments, input):
        result = kwls("parse", *arguments.split(), files=GRAMMARS, input=input)
        return result.exit_code, result.stdout.splitlines()

    return run


@pytest.mark.parametrize("engine", ["auto", "earley", "lr", "precedence", "algebraic"])
def test_every_engine_gives_the_same_answers(run, engine):
    text = "a + ( a )\na a\na +\nb\n"
    assert run(f"left.cfg --engine {engine} --count", text) == (0, ["1", "0", "0", "0"])
    assert run(f"left.cfg --engine {engine} --trees", "( a )") == (0, ['(E (T "(" (E (T a)) ")"))', ""])
    assert run(f"left.cfg --engine {engine}", text) == (
        1,
        [
            "ok",
            '2:3: unexpected-token: expected "+" or the end of the line, found a',
            '3:4: unexpected-end: expected "(" or a, but the line ends',
            '4:1: unexpected-token: expected "(" or a, found b',
        ],
    )


@pytest.mark.parametrize("engine", ["auto", "earley", "algebraic"])
def test_ambiguity_and_cycles(run, engine):
    assert run(f"sum.cfg --engine {engine} --count", " + ".join("a" * 41)) == (0, [str(comb(80, 40) // 41)])
    assert run(f"cycle.cfg --engine {engine} --count", "a\n\na a\n") == (0, ["inf", "inf", "0"])
    trees = ["(E (E (E a) + (E a)) + (E a))", "(E (E a) + (E (E a) + (E a)))"]
    assert run(f"sum.cfg --engine {engine} --trees --count", "a + a + a") == (0, ["2", *trees, ""])
    _, lines = run(f"cycle.cfg --engine {engine} --trees", "a")
    assert (len(set(lines[:-2])), lines[-2]) == (parse.MOST_TREES, "... and endlessly many more")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_input_as_people_save_it(kwls, encoding):
    files, text = {"a.cfg": "S -> 'é'".encode("latin-1")}, "é\r\né é\r\x81\né".encode(encoding)
    result = kwls("parse", "a.cfg", "--count", files=files, input=text)
    assert (result.stdout.split(), "guessed-encoding" in result.stderr) == (["1", "0", "0", "1"], True)


def test_the_start_is_the_class_that_most_holes_read(run):
    assert run("g.kwg --count", "a+b+c\na of b\n") == (0, ["2", "0"])


def test_trees_have_only_the_authors_names_and_soft_words_stay_names(run):
    assert run("g.kwg --start items --trees", "of of b of c") == (0, ["(items of of b of c)", ""])
    tree = "(expression (expression 1) + (expression (expression x) * (expression true)))"
    assert run("kw --trees", "1+x*true # only syntax counts") == (0, [tree, ""])


def test_a_name_may_have_any_role(run):
    status, lines = run("abc", 'f x g "`y`"\n1 + )')
    assert (status, lines[0]) == (1, "ok")
    assert lines[1].startswith("2:5: unexpected-token: expected ")


def test_depth_is_no_limit(run):
    status, lines = run("left.cfg --trees", "( " * 3000 + "a" + " )" * 3000)
    assert (status, lines[0].count("(T")) == (0, 3001)


def test_a_budget_ends_one_sentence_only(run, monkeypatch):
    monkeypatch.setattr(parse, "STEPS_PER_SENTENCE", 0)
    status, lines = run("sum.cfg --count", " + ".join("a" * 200) + "\na\n")
    assert (status, "limit-exceeded" in lines[0], lines[1:]) == (2, True, ["1"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sum.cfg --engine lr", '"a" "+" "a" • "+"'),
        ("g.kwg --engine lr", 'sum "+" sum'),
        ("cycle.cfg --engine precedence", "S can be empty"),
        ("abc --engine lr", "several roles"),
        ("g.kwg --start product", "it has items, sum"),
        ("sum.cfg --start X", "no rule for X"),
        ("gone.cfg", "gone.cfg does not exist"),
        ("bad.cfg", "bad.cfg:1:3: error"),
        ("bad.kwg", "bad.kwg:1:1: error"),
    ],
)
def test_what_cannot_be_done(kwls, arguments, message):
    files = {**GRAMMARS, "bad.cfg": "S 'a'", "bad.kwg": "language"}
    result = kwls("parse", *arguments.split(), files=files, input="a\n")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_commandtalk(kwls):
    lines = corpus("commandtalk/commandtalk_sentences.txt").read_bytes().splitlines()
    counts, sentences = zip(*(line.split(b":", 1) for line in lines if line[:1].isdigit()), strict=True)
    result = kwls("parse", str(corpus("commandtalk/commandtalk.cfg")), "--count", input=b"\n".join(sentences))
    assert (result.exit_code, result.stdout_bytes.split()) == (0, [count.strip() for count in counts])


def test_a_tight_class_is_read_as_in_its_hole(run):
    status, lines = run("dockerfile --start from_stage_flag", "--from=a\n--from =a\n")
    assert (status, lines[0], lines[1].split(": ")[0]) == (1, "ok", "2:7")
