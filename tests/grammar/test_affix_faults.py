"""Which place sets a variable, what built-in names agree with, and tokens' texts as parts of forms."""

import pytest

from tests.grammar.grammars import WORDS, review, run, whole
from tests.markers import project

TYPED = f"""{WORDS}
token NUMBER /[0-9]+/
token TEXT quoted '"'
domain type = number | text
names f(type) OPTIONS
  builtin "sin" "pi" (number)
statements command
  SHOW <call>
  MARK <NAME declares f(text)>
  COUNT <NAME binds f(number)>
  STRING <NAME binds f(text)>
  PUT <arg(t)> IN <NAME binds f(t)>
  BEGIN <command*> END
    opens scope
expression arg(type)
  NUMBER -> number
  TEXT -> text
expression call ENGINE
  NAME uses f(t) "(" arg(t) ")"
  NAME uses f(t) "(" arg(t) "," arg(t) ")"
  NAME uses f(t) "[" arg(t)* "]"
  NAME "(" arg ")" "!"
  arg(t) "|" NAME uses f(t)
  NAME binds f(t) "=" arg(t)
  NAME binds f(t) "=" arg(t) "," arg(t)
  arg(t) ">" NAME binds f(t)
"""
NUMBER_WANTED = "type-mismatch: expected number, found text"
TEXT_WANTED = "type-mismatch: expected text, found number"


def typed(engine="", options=""):
    return TYPED.replace("ENGINE", engine).replace("OPTIONS", options)


@pytest.mark.parametrize("engine", ["", "engine earley", "engine algebraic"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('SHOW sin(‸"a")', NUMBER_WANTED),
        ('SHOW sin(‸"a", 1)', NUMBER_WANTED),
        ('SHOW sin(1, ‸"a")', NUMBER_WANTED),
        ('SHOW sin[‸"a" "b"]', NUMBER_WANTED),
        ('SHOW ‸"a" | sin', TEXT_WANTED),
        ('SHOW ‸cos("a")', "undefined-name"),
        ('COUNT x\nSHOW ‸x = "a"', NUMBER_WANTED),
        ('COUNT x\nSHOW x = ‸"a", 1', NUMBER_WANTED),
        ('SHOW pi = ‸"a", 1', NUMBER_WANTED),
        ('SHOW x = "a", ‸1', TEXT_WANTED),
        ('SHOW x = "a", "b"\nSHOW x(‸1)', TEXT_WANTED),
        ('COUNT x\nSHOW "a" > ‸x', TEXT_WANTED),
        ('COUNT x\nPUT "a" IN ‸x', TEXT_WANTED),
    ],
)
def test_the_leftmost_place_sets_a_variable(engine, text, expected):
    run(typed(engine), text, expected)


def test_a_use_in_the_middle_of_a_rule_keeps_the_one_pass_parser():
    with project(f"SHOW sin(1)\n--- g.kwg\n{whole(typed())}", "a.demo") as (workspace, path, _):
        assert workspace.document(path).language.readers["call"].engines.parser is not None


@pytest.mark.parametrize("options", ["", "hoisted", "exported", "global", "local", "redeclarable"])
def test_binding_a_built_in_name_must_agree_with_it(options):
    grammar = typed(options=options).replace('  NAME binds f(t) "=" arg(t)\n', "")
    run(grammar, "STRING ‸pi", "type-mismatch")
    run(grammar, "COUNT pi\nSTRING ‸pi\nBEGIN\nSTRING ‸sin\nEND", "type-mismatch", "type-mismatch")
    run(grammar, "MARK pi\nSTRING pi\nCOUNT ‸pi", "type-mismatch")


RECORDS = f"""{WORDS}
domain type = number | record token | pair of token with type
names v(type)
statements command
  VAR <NAME declares v(t)> IS <type(t)>
  COPY <NAME uses v(t)> TO <NAME uses v(t)>
  OPEN <NAME uses v(record _)>
expression type(type)
  "number" -> number
  NAME(title) -> record title
  NAME(n) ":" type(t) -> pair of n with t
"""


def test_a_form_can_hold_the_text_of_a_token():
    program = "VAR a IS dog\nVAR b IS dog\nVAR c IS cat\nVAR d IS x: cat\nCOPY a TO b\nOPEN a\n"
    run(RECORDS, program + "COPY a TO ‸c", "type-mismatch: expected record dog, found record cat")
    run(
        RECORDS,
        program + "OPEN ‸d",
        "type-mismatch: expected record anything, found pair of x with record cat",
    )


def test_token_is_still_a_word_of_a_form():
    grammar = f"""{WORDS}
domain kind = token | rule | bus token
names v(kind)
statements command
  FARE <NAME declares v(bus token)>
  SIGN <NAME declares v(token)>
  PAY <NAME uses v(bus token)>
"""
    run(grammar, "FARE a\nSIGN b\nPAY a\nPAY ‸b", "type-mismatch: expected bus token, found token")
    review(grammar + "  DROP <NAME uses v(‸rul)>\n", "error bad-affix: did you mean rule?")
