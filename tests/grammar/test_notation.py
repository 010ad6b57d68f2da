"""Each directive and option does what it should to a small program."""

import pytest

from tests.grammar.grammars import WORDS, review, run, whole
from tests.markers import check, errors, project

NAME = "token NAME /[a-z]+/\n"
SAY = NAME + "statements s\n  SAY <NAME>\n"
BLOCK = SAY + "  DO <indent> <s+> <dedent>\n"
VALUE = NAME + "statements s\n  SAY <e>\nexpression e"
TYPED = """token NAME /[a-z]+/
token N /[0-9]+/
domain d = word | count | list of d
statements s
  SAY <e>
  SKIP <e(count)>
  SAME <e(t)> AS <e(t)>
    else "wanted {needed}"
expression e(d)
  NAME -> word
  N -> count
  "[" e(t)+ "]" -> list of t
"""
TOKEN, END, UNKNOWN = "unexpected-token", "unexpected-end", "unknown-statement"
UNDEFINED, DUPLICATE, MISMATCH = "undefined-name", "duplicate-name", "type-mismatch"


def names(options):
    return f"""token NAME /[a-zA-Z0-9]+/
names v {options}
statements s
  NEW <NAME declares v>
  SET <NAME binds v>
  OUT <NAME declares outer v>
  USE <NAME uses v>
  DO <s*> END
    opens scope
"""


CASES = {
    "comment": ('comment "--"\ncomment ";"\n' + SAY, "SAY a -- b c\n; d\nSAY a ‸# b", TOKEN),
    "case matters": (SAY, "‸say a", UNKNOWN),
    "ignore case": ("ignore case\n" + names(""), "new Ab\nUse aB\nuse ‸c", UNDEFINED),
    "in keywords": ("ignore case in keywords\n" + names(""), "new Ab\nUse ‸aB", UNDEFINED),
    "in names": ("ignore case in names\n" + names(""), "NEW Ab\nUSE aB\n‸use ab", UNKNOWN),
    "keywords are reserved": (SAY + "  go <NAME>", "SAY ‸go", TOKEN),
    "soft": ('soft "go"\n' + SAY + "  go <NAME>", "SAY go\ngo go"),
    "soft in a rule": (
        'soft "of"\n' + VALUE + '\n  NAME\n  "#" "of" NAME',
        "SAY of\nSAY # of of\nSAY # ‸a b",
        TOKEN,
    ),
    "reserved": ('reserved "nil"\n' + SAY, "SAY ‸nil", TOKEN),
    "called": (
        'token N /1/ called "a one"\nstatements s\n  SAY <N>',
        "SAY ‸2",
        f"{TOKEN}: expected a one, found 2",
    ),
    "categories": ("token N /\\p{Ll}+/\nstatements s\n  SAY <N>", "SAY éß\nSAY ‸É", TOKEN),
    "local": (SAY + "  OPEN <PATH> [NOW]\ntoken PATH /\\S+/ local", "OPEN a/b NOW\nSAY a‸/b", TOKEN),
    "quoted": (
        "token T quoted \"'\" '\"' escape /\\\\./ doubled\nstatements s\n  SAY <T>",
        "SAY 'a''b\\'c'\nSAY \"'\"\nSAY 'a' ‸'b'",
        TOKEN,
    ),
    "interpolate": (
        'token T quoted "`" interpolate "${" e "}"\n' + VALUE + '\n  NAME | T | "{" e "}"',
        "SAY `a ${b} ${{`${c}`}} d`\nSAY `${a ‸b}`",
        TOKEN,
    ),
    "choices": ("statements s\n  GO (UP | DOWN)+ [FAST | SLOW]", "GO UP DOWN SLOW\nGO ‸FAST", TOKEN),
    "repeated hole": (NAME + "statements s\n  SAY <NAME+> !", "SAY a b !\nSAY ‸!", TOKEN),
    "included type": (SAY + "  <t>\n  ONLY <t>\nstatements t\n  STOP", "STOP\nONLY STOP\nONLY ‸SAY a", TOKEN),
    "newline": (SAY + "  THEN <newline> <s>", "THEN\nSAY a\nTHEN ‸SAY a", TOKEN),
    "within": (SAY + "  <l>\n  EXIT\n    within l\nstatements l\n  LOOP <s>", "LOOP EXIT\n‸EXIT", TOKEN),
    "refused statement": (SAY + '  GOTO\n    error "no jumps"', "‸GOTO", "not-allowed: no jumps"),
    "program": ("program START <s*> STOP\n" + SAY, "START\nSAY a‸", END),
    "indent": ("layout indent 2\n" + BLOCK, "DO\n  SAY a\nDO\n ‸SAY a", "bad-indent"),
    "blank-closes": ("layout indent blank-closes\n" + BLOCK, "DO\n  SAY a\n\n  ‸SAY a", "bad-indent"),
    "one a line": (SAY, "SAY a ‸SAY b", TOKEN),
    "several": ("layout several\n" + SAY, "SAY a SAY b"),
    "separator": ('layout several ";"\n' + SAY, "SAY a; SAY b\nSAY a ‸SAY b", TOKEN),
    "continuation": ('layout continuation "&"\n' + SAY, "SAY &\n  a\nSAY‸", END),
    "label": (
        "token N /\\d+/\nlayout label <N> ascending\n" + SAY,
        "9 SAY a\n10 SAY a\n‸2 SAY a",
        "line-order",
    ),
    "required label": ("token N /\\d+/\nlayout label <N>\n" + SAY, "‸SAY a", TOKEN),
    "optional label": ("token N /\\d+/\nlayout label [<N>]\n" + SAY, "SAY a\n1 SAY a"),
    "width": ("layout width 6\n" + SAY, "SAY ab\nSAY ab‸c", "line-too-long"),
    "spaced": ("layout spaced\n" + SAY + '  GO "!"', "GO !\n‸GO!", "bad-spacing"),
    "rule": (VALUE + '\n  NAME ("," NAME)* "!"?', "SAY a, b, c !\nSAY a,‸", END),
    "empty": (VALUE + "\n  empty | NAME", "SAY\nSAY a"),
    "nonassoc": (VALUE + '\n  NAME\n  nonassoc "<"\n  left "+"', "SAY a + b < c + d\nSAY a < b ‸< c", TOKEN),
    "like": (VALUE + '\n  NAME\n  nonassoc "<"\n  nonassoc ">" like "<"', "SAY a < b ‸> c", TOKEN),
    "fixes": (
        VALUE + '\n  NAME\n  right "^"\n  prefix "-"\n  postfix "!"',
        "SAY -a! ^ b ^ c\nSAY ‸!a",
        TOKEN,
    ),
    "interval": (VALUE + '\n  NAME\n  infix 1..2 "/"', "SAY ‸a/b/c", "ambiguous-expression"),
    "context": (VALUE + '\n  NAME\n  "-" e  when not "-" _', "SAY - a\nSAY - ‸- a", TOKEN),
    "domination": (
        VALUE + '\n  NAME\n  "(" f ")"\n  "?"  when under f\nexpression f\n  e',
        "SAY (?)\nSAY ‸?",
        TOKEN,
    ),
    "refused rule": (VALUE + '\n  NAME\n  "?" error "say what"', "SAY ‸?", "not-allowed: say what"),
    "affix": (TYPED, "SKIP 1\nSKIP ‸[a]", f"{MISMATCH}: expected count, found list of word"),
    "agreement": (TYPED, "SAME 1 AS 2\nSAME 1 AS ‸a", f"{MISMATCH}: wanted count"),
    "rounds agree": (TYPED, "SAY [1 2]\nSAY [1 ‸a]", MISMATCH),
    "where": (TYPED + '  "#" e(t) -> count  where t is word | list of _', "SAY #[1]\nSAY ‸#1", MISMATCH),
    "where not": (
        TYPED + '  "#" e(t) -> t  where t is not count else "no"',
        "SAY #a\nSAY ‸#1",
        f"{MISMATCH}: no",
    ),
    "scope": (names(""), "NEW a\nDO\nNEW a\nNEW b\nEND\nUSE a\nUSE ‸b", UNDEFINED),
    "order": (names(""), "USE ‸a\nNEW a\nSET a\nNEW ‸a", UNDEFINED, DUPLICATE),
    "outer": (names(""), "DO\nOUT a\nEND\nUSE a"),
    "hoisted": (names("hoisted"), "USE a\nNEW a"),
    "global": (names("global"), "DO\nNEW a\nEND\nUSE a"),
    "local names": (names("local"), "NEW a\nDO\nUSE ‸a\nEND", UNDEFINED),
    "redeclarable": (names("redeclarable"), "NEW a\nNEW a"),
    "unique": (names("unique"), "NEW a\nDO\nNEW ‸a\nEND", DUPLICATE),
    "numeric": (names("numeric"), "NEW 007\nUSE 7"),
    "single": (names("single"), "NEW a\nNEW ‸b", DUPLICATE),
    "builtin": (names('builtin "pi" undefined "no {name}"'), "USE pi\nUSE ‸e", f"{UNDEFINED}: no e"),
    "role": (
        'names f builtin "sin"\nrole F = NAME in f\nrole V = NAME in v unless f\nnames v builtin "x" "sin"\n'
        + VALUE
        + "\n  V | F e",
        "SAY sin sin x\nSAY ‸y",
        UNDEFINED,
    ),
    "strict": (
        WORDS + 'statements s\n  TO <p>\npattern p declares s\n  "_" means <NAME>',
        "GO a UP\nTO GO _ UP\nTO ‸UP",
        "keyword-clash",
    ),
    "phrase": (
        WORDS + 'layout indent\nstatements s\n  TO <p>\npattern p declares s phrase\n  "_" means <NAME>',
        "TO GO UP _\nTO GO DOWN\nGO UP a\nGO DOWN\nTO ‸GO UP",
        "keyword-clash",
    ),
    "extends": (
        'extends "kw"\nstatements statement\n  WAIT <expression(number)>\n'
        'expression expression\n  left "%" like "*"',
        'BEGIN\nWAIT 1 + 5 % 2\nWAIT ‸"a"\nEND',
        MISMATCH,
    ),
    "another token": ('extends "kw"\ntoken NUMBER /[0-9][0-9_]*/', "WRITE 1_000\nWRITE 1‸.5", TOKEN),
}


@pytest.mark.parametrize("case", CASES)
def test_notation(case):
    run(*CASES[case])


@pytest.mark.parametrize("engine", ["earley", "lr", "precedence", "algebraic"])
def test_a_named_engine_changes_no_verdict(engine):
    run(f'{VALUE} engine {engine}\n  NAME\n  left "+"', "SAY a + b\nSAY a + ‸+ b", TOKEN)


def test_imports_bring_exported_names():
    grammar = whole(names("exported") + '  GET <T imports>\ntoken T quoted "\'"\n')
    text = f"GET 'b.demo'\nUSE a\nUSE ‸b\n--- b.demo\nNEW a\n--- g.kwg\n{grammar}"
    check(text, UNDEFINED, name="main.demo")


def test_files_may_hold_something_else_or_be_skipped():
    grammar = whole('files "*.one" beside "index" hold <NAME>\nskip "old.demo"\n' + SAY)
    files = "a b\n--- index\n--- old.demo\n?\n--- other/b.one\n?\n--- g.kwg\n"
    with project(files + grammar, "a.one") as (workspace, path, _):
        assert [each.range.start for each in errors(workspace, path)] == [(0, 2)]
        assert not errors(workspace, path.parent / "old.demo")
        assert not errors(workspace, path.parent / "other" / "b.one")


def test_a_chain_of_grammars():
    middle = 'kwls 1\nextends "base.kwg"\nstatements s\n  TWO\n'
    base = "kwls 1\nlanguage base\nstatements s\n  ONE\n"
    library = f"--- lib/middle.kwg\n{middle}--- lib/base.kwg\n{base}"
    grammar = 'extends "lib/middle.kwg"\nstatements s\n  THREE\n' + library
    run(grammar, "ONE\nTWO\nTHREE\n‸FOUR", UNKNOWN)


def test_a_mistake_in_an_extended_grammar_shows_at_the_extends_line():
    (found,) = review(
        'extends ‸"b.kwg"\n--- b.kwg\nkwls 1\nstatements s\n  GO <x>\n', "error undefined-name: in b.kwg"
    )
    assert found.related[0].location.range.start == (2, 6)
