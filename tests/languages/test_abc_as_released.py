"""ABC was released without types. What was built on it then must not notice them."""

from random import Random

import kwls
from tests.corpora import corpus
from tests.interface.test_interface import RELEASED
from tests.languages.abc_programs import random_program, source
from tests.markers import check

EXTENSION = """\
kwls 1
language more
extends "abc"
files "*.more"

names function1
  builtin "sinh"

statements how-to
  HOW TO RETURN <function> CACHED : <body> <refinement*>
    opens scope
  TEST <TEXT> : <body>
    opens scope

statements command
  PUT <value: expression> ONTO <address>
  READ <target> FROM <file: expression>
  READ <target> RAW QUIETLY
  FOR <names: naming> IN <expression> TO <last: expression> : <suite>
  LET <NAME binds variable> BE <expression>
  <loop>

statements loop
  FOREVER : <suite>

expression single
  "?" VARIABLE
  infix "%" like "*"
  prefix "!" like "~"

expression closed
  single "==" single

expression selection
  "." NAME

expression item
  single ".." single "BY" single
"""
PROGRAM = """\
HOW TO RETURN f x CACHED: RETURN x
HOW TO RETURN g x:
   IF x == 1: RETURN 2
   FOREVER: RETURN f 1

TEST "all":
   LET x BE 1
   PUT "a" ONTO x
   READ y FROM "file"
   READ y RAW QUIETLY
   FOR i IN 1 TO 3: WRITE "a" % i, (!"b") + 1, sinh 1, ?x, {1..9 BY 2}
   PUT g 1 IN x .size
"""


def test_an_extension_without_affixes_loads_and_takes_its_programs(tmp_path):
    (tmp_path / "more.kwg").write_text(EXTENSION, encoding="utf-8")
    assert list(kwls.load(tmp_path / "more.kwg").diagnostics) == []
    check(f"{PROGRAM}--- more.kwg\n{EXTENSION}", name="a.more")


def test_an_extension_keeps_the_checks_of_statements_that_start_like_its_own():
    text = 'FOR i IN "abc": WRITE ‸i + 1\nPUT 1, 2 IN ‸x, y, z\nFOR i IN ‸1: PASS\n'
    check(f"{text}--- more.kwg\n{EXTENSION}", *["type-mismatch"] * 3, name="a.more")


def shape(language, text):
    def fields(node):
        about = (getattr(node, each, None) for each in ("kind", "name", "word"))
        return type(node), node.span, *about, [*getattr(node, "holes", ())]

    return [*map(fields, kwls.walk(language.check(text).tree))]


def compare_trees(texts):
    released, present = kwls.load(RELEASED / "grammars/abc/abc.kwg"), kwls.load("abc")
    for text in texts:
        assert shape(present, text) == shape(released, text), text


def test_trees_have_the_shape_that_the_released_grammar_gives():
    examples = [each.read_text("utf-8") for each in (RELEASED / "grammars/abc/examples").iterdir()]
    compare_trees([*examples, *(source(random_program(Random(seed), mistakes=0)) for seed in range(4))])


def test_so_do_those_of_real_programs():
    compare_trees(each.read_text("utf-8") for each in sorted(corpus("abc/rosetta").glob("*.abc")))
