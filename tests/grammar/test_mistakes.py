"""Each mistake in a grammar gives one diagnostic, at its own place."""

import re
from random import Random

import pytest

from kwls.grammar.bundled import bundled_grammars
from tests.grammar.grammars import WORDS, review
from tests.markers import project

NAME = "token NAME /[a-z]+/\n"
STOP = "statements s\n  STOP\n"
USE = "statements s\n  SAY <T>\n"
RULES = NAME + "statements s\n  SAY <e>\nexpression e\n  NAME\n  "
TYPED = NAME + "domain d = one | list of d\nstatements s\n  SAY <e(one)>\nexpression e(d)\n  NAME -> one\n  "
BLOCK = STOP + "  DO <indent> <s> <dedent>"

MISTAKES = {
    "bad-grammar": [
        "‸kwls 2\nlanguage x\n" + STOP,
        "‸kwls\nlanguage x\n" + STOP,
        "‸kwls 1\n" + STOP,
        "‸kwls 1\nlanguage x",
        'extends "kw"\n‸extends "abc"',
        'extends ‸"g.kwg"',
        'comment ‸""\n' + STOP,
        'comment ‸" #"\n' + STOP,
        'files ‸"./"\n' + STOP,
        'soft ‸"x"\n' + STOP,
        "layout ‸ascending\n" + STOP,
        "layout ‸blank-closes\n" + STOP,
        "layout label ‸STOP ascending\n" + STOP,
        "domain d = one | ‸d\n" + STOP,
        STOP + '  GO ‸" a"',
        STOP + "  GO ‸>",
        STOP + "  GO <‸indent> <s> <dedent>",
        STOP + "  <t>\n    ‸opens scope\nstatements t\n  GO",
        STOP + "pattern ‸p declares s",
        WORDS + STOP + "  TO <p>\npattern p declares s ‸phrase",
        WORDS + "layout indent several\n" + STOP + "  TO <p>\npattern p declares s ‸phrase",
        WORDS + STOP + "  TO <p>\npattern p declares s\n  NAME means ‸<p>",
        RULES + "‸s",
        RULES + 'infix ‸3..2 "+"\n  left "-" like "+"',
    ],
    "bad-indent": ["kwls 1\n  ‸language x\n" + STOP],
    "import-not-found": ['extends ‸"nothing"\n' + USE, 'extends ‸"nothing.kwg"\n' + USE],
    "unexpected-token": [
        "‸tokn T /a/\n" + USE,
        "‸tokn K /[A-Z]+/ keyword\n" + STOP + "  TO <p>\npattern p declares s",
        '‸extend "kw"\nstatements statement\n  SAY <expression>',
        "extends ‸kw\nstatements statement\n  SAY <expression>",
        "‸layot indent\n" + BLOCK,
        "layout ‸indnt\n" + BLOCK,
        "token T /a/ ‸strng\n" + USE,
        "token T ‸[a-z]\n" + USE,
        "ignore ‸cases\n" + STOP,
        "names v ‸hoistd\n" + NAME + STOP + "  NEW <NAME declares v>",
        STOP + "‸GO",
        STOP + "    ‸open scope",
        STOP + "  GO (UP | ‸)",
        "statements t ‸x\n  GO\n" + STOP + "  DO <t>",
        NAME + STOP + "  SAY <e>\nexpression e engine ‸fast\n  NAME",
        TYPED.replace("one |", "one ‸,") + '"[" e(t) "]" -> list of t',
        RULES + '"-" e when ‸)',
    ],
    "unexpected-end": [
        "token T‸\n" + USE,
        'comment ‸"#\n' + STOP,
        STOP + "  GO <s‸",
        STOP + "  GO [UP‸",
        RULES + '("-" e‸',
        RULES + "left‸",
        "layout width‸\n" + STOP,
    ],
    "undefined-name": [
        STOP + "  GO <‸t>",
        STOP + "    within ‸t",
        RULES + '"-" ‸f',
        RULES + 'left "+" like ‸"-"',
        NAME + STOP + "  NEW <NAME declares ‸v>",
        NAME + STOP + "  SAY <e(one)>\nexpression e(‸d)\n  NAME -> one",
        NAME + "role R = NAME in ‸v\n" + STOP + "  SAY <e>\nexpression e\n  R",
        'token T quoted "\'" interpolate "{" ‸e "}"\n' + STOP + "  SAY <T> <f>\nexpression f\n  T",
    ],
    "duplicate-name": [
        "token T /a/\ntoken ‸T /b/\n" + USE,
        STOP + "expression ‸s",
        "language ‸again\n" + STOP,
        "program <s>\nprogram ‸<s*>\n" + STOP,
        "layout width 9 ‸width 8\n" + STOP,
        RULES + 'left "+"\n  right ‸"+"',
    ],
    "bad-token": [
        *(
            f"token T ‸/{each}/\n{USE}"
            for each in ("a*", r"(a)\1", "(?i)a", "(a+)+", "[[:alpha:]]", r"\p{Q}")
        ),
        "token T /a‸(b/\n" + USE,
        "token T /[‸z-a]/\n" + USE,
        'token T quoted "\'" escape ‸/&.*;/\n' + USE,
    ],
    "bad-affix": [
        TYPED + '"1" -> ‸on',
        TYPED + '"1" -> ‸list one',
        TYPED + '"1" -> ‸one, one',
        TYPED + '"1" NAME(t) -> ‸t',
        TYPED + '"1" -> one where ‸t is one',
        TYPED + '"1" -> one\nnames v(d) builtin "x" (‸on)',
        TYPED + '"1" -> one\ndomain c = two\nexpression ‸e(c)',
    ],
    "limit-exceeded": [
        RULES + "‸" + " ".join(f'"{digit}"?' for digit in range(10)),
        STOP + "  GO " + "(" * 31 + "‸" + "(" * 2000,
        TYPED + '"1" -> ‸' + "list of list of list of (" * 20 + "one" + ")" * 20,
        "‸kwls 1\nlanguage x\nstatements s\n  GO (A | B)* A" + " (A | B)" * 24,
    ],
}


@pytest.mark.parametrize(("code", "text"), [(code, text) for code in MISTAKES for text in MISTAKES[code]])
def test_one_mistake_gives_one_diagnostic(code, text):
    review(text, f"error {code}")


def test_mistakes_on_different_lines_are_all_found():
    review(
        STOP + "  GO <‸x>\n  DO [‸\n  BE <‸y>", "error undefined", "error unexpected-end", "error undefined"
    )


PROGRAMS = {
    "kw": "DEFINE TWICE <b: statement>\nBEGIN\nVAR a IS list of number\n"
    'PUT [1] IN a\nDO b\nEND\nTWICE WRITE -1 + "a"',
    "abc": 'HOW TO GO x:\n  IF x < 1 AND x in {1..2}: WRITE "`x`" /\n  ON\nON: PASS\n'
    "\nGO 1/2/3\nSELECT:\n  ELSE: PUT",
    "basic": '10 DIM A(3)\n20 FOR I = 1 TO 2\n30 PRINT A(I); "X"\n40 NEXT I\n'
    "50 GO TO 10\n60 REM X\n70 LET\n80 END",
    "vhs": 'Output a/b.gif\nSet Theme {"a": 1}\nType@5ms "a" Enter 2\nCtrl+Alt+C\nWait+Line /x/\nSleep',
}
_PIECE = re.compile(r'\w+|"[^"\n]*"|\s+|.')


def mutate(text, random):
    lines = [line for line in text.split("\n") if line.strip() and not line.strip().startswith("#")]
    for _ in range(random.randint(1, 2)):
        number, other = random.randrange(1, len(lines)), random.choice(lines)
        pieces = _PIECE.findall(lines[number])
        if random.random() < 0.4 or not pieces:
            lines[number : number + random.randint(0, 1)] = random.choice([[], [other]])
        else:
            at = random.randrange(len(pieces))
            new = random.choice(["", "?", "*", " <newline> ", random.choice(_PIECE.findall(other) or [""])])
            pieces[at : at + random.randint(0, 1)] = [new]
            lines[number] = "".join(pieces)
    return "\n".join(lines)


def try_mutant(name, seed):
    """Whether it loads. Neither that nor running a program may raise."""
    text = mutate(bundled_grammars()[name].read_text(encoding="utf-8"), Random(seed))
    text = text.replace("kwls 1\n", 'kwls 1\nfiles "*.demo"\n', 1)
    with project(f"{text}\n--- main.demo\n{PROGRAMS[name]}\n", "g.kwg") as (workspace, path, _):
        found = workspace.diagnostics(path)
        assert all(each.message and each.range.start.line <= text.count("\n") + 1 for each in found)
        workspace.diagnostics(path.parent / "main.demo")
        return not any(each.severity == "error" for each in found)


@pytest.mark.parametrize(("name", "count"), [("kw", 40), ("basic", 15), ("vhs", 30)])
def test_mutants_of_bundled_grammars(name, count):
    assert {try_mutant(name, seed) for seed in range(count)} == {True, False}
