"""Messages in free form, where many statements start with a name."""

from tests.markers import check

GRAMMAR = """
--- a.kwg
kwls 1
language arms
files "*.arm"
layout free
ignore case
token NAME /[A-Za-z]+/
token TEXT quoted '"'
program MODULE <member*> ENDMODULE
statements member
  <routine>
  LOCAL <routine>
statements routine
  PROC <statement*> ENDPROC
statements statement
  <place> := <value> ;
  <NAME> [<value>] ;
  WHILE <value> DO <statement*> ENDWHILE
expression place
  NAME | place "." NAME | place "{" value "}"
expression value
  place | TEXT
  nonassoc "="
"""


def in_routine(text, expected):
    (found,) = check(f"MODULE PROC\n{text}\nENDPROC ENDMODULE{GRAMMAR}", expected, name="a.arm")
    return found


def test_a_type_that_includes_another_goes_by_its_name():
    expected = 'unexpected-token: expected a member or ENDMODULE, found ";"'
    check(f"MODULE ‸; ENDMODULE{GRAMMAR}", expected, name="a.arm")


def test_only_a_second_operator_fails_to_chain():
    assert "chain" not in in_routine("a ‸= b;", "unexpected-token").message
    assert "chain" in in_routine("a := b = c ‸= d;", "unexpected-token").message


def test_a_text_that_only_a_rival_takes_lacks_its_quote():
    assert "closing quote" in in_routine('say "a;‸', "unexpected-end").message


def test_a_statement_does_not_go_by_the_name_that_starts_it():
    found = in_routine("count := a\n‸WHILE a DO ENDWHILE", "unexpected-token")
    assert [each.message for each in found.related] == ["this statement is still open"]


def test_a_misspelt_closer_on_its_own_line():
    text = "WHILE a DO\n{}\n‸WHILE a DO ENDWHILE\n{}"
    misspelt = in_routine(text.format("ENDWHLIE", ""), "unexpected-token")
    assert misspelt.message.endswith("did you mean ENDWHILE before it?")
    assert "mean" not in in_routine(text.format("stop", "ENDWHILE"), "unexpected-token").message
