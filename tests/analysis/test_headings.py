"""Headings that come before their bodies, and calls whose shape depends on a heading."""

from tests.grammar.grammars import WORDS, run

GRAMMAR = f"""{WORDS}token NUMBER /[0-9]+/
names input may-be-unused
names routine hoisted takes input may-be-unused
role UNARY = NAME in routine taking 1
role BINARY = NAME in routine taking 2
statements command
  DECLARE <NAME declares outer routine> <NAME declares input>*
    opens scope forward
  TO <NAME declares outer routine> <NAME declares input>*
    opens scope
  DO <call>
expression call
  UNARY NUMBER | BINARY NUMBER NUMBER
"""


def test_a_statement_may_be_forward_from_its_first_keyword():
    run(
        GRAMMAR,
        "DECLARE go x\nDECLARE ‸stop x\nTO go x",
        "undefined-name: stop is announced here, but never defined",
    )


def test_an_operand_too_many():
    run(GRAMMAR, "TO go x\nDO go 1 ‸2", "unexpected-token: expected the end of the expression, found 2")
