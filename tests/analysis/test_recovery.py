"""One mistake gives one diagnostic, and the next mistake is still found."""

import pytest

from kwls.text.lines import apply_edits
from tests.markers import MARK, check, errors, project

TOKEN, END, UNKNOWN = "unexpected-token", "unexpected-end", "unknown-statement"

KW = {
    "a broken test keeps its body": ("CASE 1 >‸\n  PASS\nELSE PASS", END),
    "a broken test, with the body on its line": ("CASE 1 > ‸PASS\nELSE PASS", TOKEN),
    "a broken test before a block": ("WHILE true ‸) BEGIN\n  PASS\nEND", TOKEN),
    "a word that the language lacks": ("CASE true ‸THEN\n  PASS\nELSE PASS", UNKNOWN),
    "an unknown body": ("CASE true ‸HALT\nELSE PASS", UNKNOWN),
    "a misspelt closer": ("BEGIN\n  PASS\n‸ED\nPASS", UNKNOWN),
    "an unknown statement with a block": ("‸REPEAT 3 TIMES BEGIN\n  PASS\nEND", UNKNOWN),
    "a misspelt declaration still declares": ("‸EXTRN HALT\nHALT", UNKNOWN),
    "a broken declaration of a name": ("VAR x IS ‸numbr\nWRITE x + 1", TOKEN),
    "a broken pattern excuses its uses": ("EXTERN GO <n: ‸numbr>\nGO 1", TOKEN),
    "a refused block is still a block": (
        "EXTERN TRY <s: statements> ‸PASS X\nTRY\n  WRITE 1\nPASS X",
        "keyword-clash",
    ),
    "a refused declaration changes nothing": ("EXTERN GO\nEXTERN ‸GO UP\nGO\nGO ‸UP", "keyword-clash", TOKEN),
    "a refused declaration claims nothing": ("EXTERN ‸IN UP\nEXTERN UP", "keyword-clash"),
    "an empty block": ("BEGIN\n‸END\nPASS", TOKEN),
    "a declaration first in a block": ("BEGIN\n  ‸EXTERN NAP\nEND", TOKEN),
    "a closer on the line of a statement": ("EXTERN TRY <s: statements> DONE\nTRY PASS ‸DONE\nPASS", TOKEN),
    "a broken hole is still a name": ("DEFINE A <n: ‸int> B <m: text>\nWRITE n + m", TOKEN),
    "a pattern that was meant to be longer": ("EXTERN GO ‸n\nGO 1\nGO 2", TOKEN),
    "an expression cut short has no type": ("VAR i IS number\nWHILE i ‸!= 3 PASS", TOKEN),
    "two wrong operands of one operator": ("VAR t IS text\nPUT ‸t * t IN t", "type-mismatch"),
    "two wrong parts of one expression": (
        'WRITE (1 - ‸"a") * 2 + (2 - ‸"b")',
        "type-mismatch",
        "type-mismatch",
    ),
    "a chain on one line": ("CASE true PASS ‸ELSE PASS", TOKEN),
    "a case without its statement": ("CASE true\n‸ELSE PASS", TOKEN),
    "a case with two statements": ("CASE true\n  PASS\n  ‸PASS\nELSE PASS", TOKEN),
    "a chain left open hides nothing": ("CASE true PASS\n‸PASS\nWRITE ‸x", TOKEN, "undefined-name"),
    "a keyword in mixed case": ("‸Begin\n  PASS\nEND", UNKNOWN),
    "a stray closer": ("PASS\n‸END\nPASS", TOKEN),
    "an outer closer": ("BEGIN\n  CASE true PASS\n‸END\nPASS", TOKEN),
    "a declaration in a block": ("BEGIN\n  PASS\n  ‸EXTERN HALT\n  HALT\nEND", TOKEN),
    "declarations after an open block": ("BEGIN\n  PASS\n‸EXTERN A\nEXTERN B\nPASS", TOKEN),
    "a bad line doesn't excuse its block": ("BEGIN\n  PASS\n  ‸JUMP\n  PASS‸", UNKNOWN, END),
    "an undefined name has any type": (
        'WRITE ‸x + 1 + 2\nWRITE ‸y + "a"',
        "undefined-name",
        "undefined-name",
    ),
}

ABC = {
    "a missing colon": ("IF 1 = 1‸\n  PASS\nPASS", END),
    "a misspelt opener": ("‸WHIL 1 = 1:\n  PASS", UNKNOWN),
    "a line with a block that makes no sense": ("‸(1):\n  PASS\n  PASS", TOKEN),
    "a loop without its name": ("FOR ‸IN {1}:\n  WRITE i", TOKEN),
    "a broken heading keeps its body and name": ("HOW TO RETURN f ‸+ n:\n  RETURN n\n\nWRITE f 1", TOKEN),
    "a first line indented too far": ("IF 1=1:\n     PASS\n    ‸PASS\n    PASS", "bad-indent"),
    "a blank line in a how-to": ("HOW TO RETURN f:\n  RETURN 0\n\n  ‸PASS\n  RETURN 1", "bad-indent"),
    "a function, until a variable takes its name": ("PUT max {1} IN max\nWRITE max",),
    "a missing block": ("IF 1=1:‸\nPASS", END),
    "an error elsewhere hides no name": ("PUT 1 + ‸IN x\nWRITE x, ‸y", TOKEN, "undefined-name"),
}


def test_statements_after_the_end_of_a_program():
    check("10 END\n20 ‸PRINT\n30 PRINT", TOKEN, name="main.bas")


def test_a_statement_in_a_file_for_an_expression():
    check("‸PUT 1 IN a\n--- perm.abc\n{}", TOKEN, name="a.cts")


@pytest.mark.parametrize("case", KW.values(), ids=KW)
def test_kw(case):
    check(*case)


@pytest.mark.parametrize("case", ABC.values(), ids=ABC)
def test_abc(case):
    check(*case, name="main.abc")


WORDY_GRAMMAR = """
--- wordy.kwg
kwls 1
language wordy
files "*.wordy"
ignore case
layout several ";"
token NAME /[A-Za-z]+/
token NUMBER /[0-9]+/
soft "Main"
spelling "EndIf" also "End If"
spelling "Otherwise" also "Else"
program <routine*> <main>
statements routine
  Routine <NAME> <newline> <command*> EndRoutine
statements main
  Main <NAME> <newline> <command*> EndMain
statements command
  <NAME> = <value>
  <NAME>
  Print <value> ["In Bold"]
  If <value> Then <command*> [Otherwise <command*>] EndIf
  While <value> Do <command*> EndWhile
  Repeat <newline> <command*> "Up To" <value>
expression value
  NAME | NUMBER
  left ">"
"""

SLIPS = {
    "a closer read as a name": ("If a Then\nEnd ‸Iff", "End If", "End Iff"),
    "a first keyword read as a name": ("Whle ‸a Do\nEndWhile", "While", "Whle"),
    "a keyword within a heading": ("If a ‸Thenn\nEndIf", "Then", "Thenn"),
    "another spelling": ("If a Then\nEls ‸b = 1\nEndIf", "Else", "Els"),
    "several words within a statement": ("Print a ‸In Bolt", "In Bold", "In Bolt"),
    "one word of several": ("Repeat\nUp ‸a", "Up To", "Up"),
    "words joined": ("Repeat\nUpTo ‸a", "Up To", "UpTo"),
    "a word split": ("While a Do\nEnd ‸While", "EndWhile", "End While"),
    "after a separator": ("If a Then b = 1; End ‸Iff; b = 2", "End If", "End Iff"),
}

BLOCKS = {
    "a missing closer": ("Main m\nWhile a Do\nIf a Then\n‸EndWhile\nEndMain", TOKEN),
    "a wrong closer": ("Main m\nIf a Then\n‸EndWhile\nEndMain", TOKEN),
    "the closer of an outer block": ("Main m\nWhile a Do\nIf a Then\n‸EndWhile\nEndWhile\nEndMain", TOKEN),
    "a closer too many": ("Main m\nIf a Then\n‸EndWhile\nEndIf\nEndMain", TOKEN),
    "a heading without its first keyword": ("Main m\na ‸> 1 Then\nElse\nEndIf\nEndMain", TOKEN),
    "no heading at all": ("‸a = 1\nPrint a\nb = 2\nEndMain", TOKEN),
    "a soft heading in an open block": ("Routine r\n‸Main m\nEndMain", TOKEN),
    "a routine in a block": ("Main m\n‸Routine r\nEndRoutine\nPrint a\nEndMain", TOKEN),
    "a wrong closer hides no bad statement": ("Main m\n‸EndIf\na =‸\nEndMain", TOKEN, END),
    "nor one in the next routine": ("Routine r\n‸EndIf\nEndRoutine\nMain m\n‸EndIf\nEndMain", TOKEN, TOKEN),
}


@pytest.mark.parametrize(("text", "meant", "written"), SLIPS.values(), ids=SLIPS)
def test_a_slip_is_mended_as_the_grammar_spells_it(text, meant, written):
    with project(f"Main m\n{text}\nEndMain{WORDY_GRAMMAR}", "a.wordy") as (workspace, path, marks):
        (error,) = errors(workspace, path)
        assert [error.range.start] == marks
        (fix,) = error.fixes()
        mended = apply_edits(workspace.text(path), fix.edits)
        assert mended == f"Main m\n{text.replace(MARK, '').replace(written, meant)}\nEndMain\n"


@pytest.mark.parametrize("case", BLOCKS.values(), ids=BLOCKS)
def test_blocks_out_of_step(case):
    check(case[0] + WORDY_GRAMMAR, *case[1:], name="a.wordy")
