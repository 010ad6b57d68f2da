"""Words that could be read in several ways: as tokens, as roles, or as the start of several phrases."""

import pytest

from tests.grammar.grammars import WORDS, run, whole
from tests.markers import check

LEXED = r"""
token NUMBER /[0-9]+\b/
token REGISTER /r[0-9]/
token NAME /[a-z0-9]+/
token TEXT quoted '"'
statements command
  VAR <NAME>
  SAY <TEXT>
  LOAD <REGISTER>
  SHOW <value> [twice]
expression value
  NAME | NUMBER | "(" value ")"
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("VAR ‸twice", "expected a name, found twice, which is a reserved word"),
        ("SHOW (‸twice)", "expected a value, found twice, which is a reserved word"),
        ("VAR ‸12", "expected a name, found 12, which is read as a number"),
        ("VAR ‸r2", "expected a name, found r2, which is read as a register"),
        ("LOAD r2‸d2", "expected the end of the line, found d2; the r2 of r2d2 is read as a register"),
        ("LOAD r2 ‸d2", "expected the end of the line, found d2"),
        ("VAR ‸SAY", "expected a name, found SAY"),
        ("SAY ‸twice", "expected a text, found twice"),
        ("SAY ‸12", "expected a text, found 12"),
        ("LOAD ‸x", "expected a register, found x"),
    ],
)
def test_the_token_is_named_only_where_it_is_the_cause(text, message):
    check(f"{text}\n--- g.kwg\n{whole(LEXED)}", f"unexpected-token: {message}", name="a.demo")


ROLES = f"""{WORDS}
names array
names variable
names routine
role VARIABLE = NAME in variable
role ROUTINE = NAME in routine
statements command
  DIM <NAME declares array>
  VAR <NAME declares variable>
  SUB <NAME declares routine>
  <action>
expression action
  ROUTINE e
  NAME uses array "(" e ")" "=" e
expression e
  VARIABLE | "(" e ")" | e "=" e | e "." NAME | ROUTINE "." NAME
  left "="
  postfix "."
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(i) = j", []),
        ("a(i.size) = j.size", []),
        ("f i = j", []),
        ("a(‸k) = j", ["undefined-name: k is not defined"]),
        ("a(i) = ‸k.size", ["undefined-name: k is not defined"]),
        ("‸b(i) = j", ["undefined-name: b is not defined"]),
        ("‸g i", ["undefined-name: g is not defined"]),
    ],
)
def test_a_name_needs_no_role_where_a_rule_takes_the_plain_token(text, expected):
    check(f"DIM a\nVAR i\nVAR j\nSUB f\n{text}\n--- g.kwg\n{whole(ROLES)}", *expected, name="a.demo")


PHRASES = f"""{WORDS}
token NUMBER /[0-9]+/
layout indent
program <command | declaration*>
statements command
  TURN LEFT <NUMBER>
statements declaration
  DECLARE <heading>
pattern heading declares command phrase
  NAME means <NUMBER>
"""
SETTERS = "DECLARE SET BELL x\nDECLARE SET DATE x\nDECLARE SET PATH x\n"


@pytest.mark.parametrize(
    ("text", "message", "fix"),
    [
        (SETTERS + "SET ‸DTAE 1", "expected BELL, DATE or PATH, found DTAE", "write DATE"),
        (SETTERS + "SET ‸1", "expected BELL, DATE or PATH, found 1", None),
        (
            SETTERS + "DECLARE SET x\nSET ‸PAHT 1",
            "expected a number, BELL, DATE or PATH, found PAHT",
            "write PATH",
        ),
        (SETTERS + "DECLARE SET DATE TO x\nSET DATE ‸OT 1", "expected a number or TO, found OT", "write TO"),
        ("DECLARE TURN RIGHT x\nTURN ‸RIHGT 1", "expected LEFT or RIGHT, found RIHGT", "write RIGHT"),
        ("DECLARE TURN RIGHT x\nTURN ‸LETF 1", "expected LEFT or RIGHT, found LETF", "write LEFT"),
    ],
)
def test_a_wrong_word_in_a_phrase_names_all_that_could_stand_there(text, message, fix):
    (error,) = run(PHRASES, text, "unexpected-token")
    assert error.message.partition(";")[0] == message
    assert [each.title for each in error.fixes()] == ([fix] if fix else [])
