import csv
import random
import re

import pytest

from kwls.analysis.incremental.document import Document
from kwls.features.formatting import Step, format_document, format_lines, format_on_enter
from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.loader import load_grammar
from kwls.text.decoding import read_text
from kwls.text.lines import apply_edits
from tests.analysis.layouts import LINES
from tests.corpora import corpus
from tests.features.layout_samples import GRAMMARS, TIDY, analysed
from tests.features.readings import assert_formats_soundly, reading
from tests.features.tidying_samples import mutations
from tests.markers import unmark

TWO = Step(2)
ROUNDS = 5


def formatted(text, grammar):
    return apply_edits(text, format_document(analysed(text, grammar), TWO))


def check(grammar, text, expected=None):
    """Two marks give a range, and one the cursor after Enter."""
    text, marks = unmark(text)
    document = analysed(text, grammar)
    if len(marks) == 2:
        edits = format_lines(document, range(marks[0].line, marks[1].line + 1), TWO)
    elif marks:
        edits = format_on_enter(document, marks[0].line, TWO)
    else:
        assert not document.problems
        edits = format_document(document, TWO)
    result = apply_edits(text, edits)
    assert result == (text if expected is None else expected)
    assert marks or formatted(result, grammar) == result


def program(body, head=""):
    return f"program p;\n{head}begin\n{body}\nend.\n"


@pytest.mark.parametrize("name", TIDY)
def test_a_tidy_program_stays(name):
    check(name, TIDY[name])


def test_free_form_is_indented_from_nothing():
    text = TIDY["words"].replace("{ One\n      two }", "{ One }")
    expected = text.replace("             b: real", "  b: real").replace("    d: real", "  d: real")
    check("words", re.sub(r"(?m)^ +", "", text), expected)


def test_a_block_on_its_own_line_goes_as_the_file_mostly_has_it():
    inside, same = (
        "  if a then\n    begin\n      a := 1\n    end;\n",
        "  if a then\n  begin\n    a := 1\n  end;\n",
    )
    check("words", program(inside + same + inside), program(inside * 3))
    check("words", program(inside + same + same), program(same * 3))


def test_what_holds_the_rest_of_the_file_goes_as_the_file_mostly_has_it():
    check("shell", "FROM a\nRUN a\n   RUN b\nRUN c\n", "FROM a\nRUN a\nRUN b\nRUN c\n")
    check("shell", "FROM a\n   RUN a\nRUN b\n   RUN c\n", "FROM a\n   RUN a\n   RUN b\n   RUN c\n")
    check("shell", "FROM a\n‸")
    check("shell", "FROM a\n  RUN a\n‸", "FROM a\n  RUN a\n  ")


def test_later_lines_move_with_the_first():
    check("words", program("a := (1 +\n      2\n     )"), program("  a := (1 +\n        2\n       )"))
    check(
        "wraps",
        "DO\nSHOW (1\n      2) \\\n  , 3\n... , 4\nEND",
        "DO\n  SHOW (1\n        2) \\\n    , 3\n  ... , 4\nEND",
    )
    check(
        "nests",
        "IF a:\n  SHOW a\nIF a:\n     SHOW (a +\n           b)",
        "IF a:\n  SHOW a\nIF a:\n  SHOW (a +\n        b)",
    )


def test_a_line_stays_if_moving_it_would_change_a_token():
    check(
        "shell", '  FROM a\nRUN b\nRUN b\n   RUN "x \\\n   y"\n', 'FROM a\nRUN b\nRUN b\nRUN "x \\\n   y"\n'
    )
    check("shell", "FROM a\nRUN b\nRUN b\n  RUN x\\\n  y\n", "FROM a\nRUN b\nRUN b\nRUN x\\\n  y\n")


def test_a_list_that_starts_in_the_middle_of_a_line_may_stay_lined_up():
    check(
        "words",
        program("", "var   a: x;\n      b: x;\n c: x;\n"),
        program("", "var a: x;\n    b: x;\n    c: x;\n"),
    )


def test_a_block_goes_by_its_statement_and_not_by_a_continued_line():
    body = "  if a +\n       b then begin\n    a := 1\n  end"
    check("words", program(body.replace("    a :=", "a :=").replace("  end", "end")), program(body))


def test_raw_text_stays():
    check(
        "wraps",
        'DO\nSHOW  "a  \n b  "  \n#[[ c  \n d  \n]] \nEND',
        'DO\n  SHOW "a  \n b  "  \n#[[ c  \n d  \n]] \nEND',
    )
    check("nests", "SHOW   <<A  \n   b  \n\t\nA\n", "SHOW <<A\n   b  \n\t\nA\n")
    check("cells", "A case  \n   Log     a b   # c\n", "A case\n   Log     a b   # c\n")
    check("nests", "IF a:\n* one\n  SHOW a  /* b */  +  c\n", "IF a:\n* one\n  SHOW a  /* b */  + c\n")


def test_spacing_round_signs():
    check("rows", "top:\nEND:END\nx = 1 : GOTO top", "top:\nEND: END\nx = 1 : GOTO top")
    check(
        "words", program("write( a ,b ) ;if(a)then p^. x:=1"), program("  write(a,b); if (a) then p^. x:=1")
    )
    grammar = GRAMMARS["rows"].replace('layout several ":"', "") + "statements statement\n  JUMP : <NAME>\n"
    check(grammar, "top :\nJUMP :top", "top:\nJUMP :top")


def test_the_customs_of_free_form_stay():
    check("words", program("", "var\n  a : x;\n  b: x;\n\n  c:   x;\n  def: y;\n"))
    grammar = GRAMMARS["words"].replace(
        "program program <NAME> ; <block> .", "program var <variables+> end <routine*>"
    )
    check(grammar, "var\na: x\nend\nprocedure a; begin end", "var\n  a: x\nend\nprocedure a; begin end")


def test_cases_line_up_with_their_default():
    grammar = GRAMMARS["words"].replace("case <value> of (<arm> ;)*", "case <value> <arm*>")
    grammar = grammar.replace("<NUMBER> : <statement>", "when <NUMBER> : <statement>")
    check(
        grammar,
        program("  case a\n  when 1: a := 1\n  otherwise: a := 2\n  end"),
        program("  case a\n    when 1: a := 1\n    otherwise: a := 2\n  end"),
    )


def test_a_line_with_only_a_separator_stays():
    check("rows", "FOR i\n  END\n  :\nNEXT")


def test_labels_may_stand_out():
    grammar = GRAMMARS["words"].replace(
        "statements statement\n", "statements statement\n  <NUMBER> : <plain>\n  <plain>\nstatements plain\n"
    )
    check(grammar, program("9:\na := 1"), program("9:\n  a := 1"))
    check(grammar, program("  9:\n  a := 1"))
    check(grammar, program("  9:a := 1"), program("  9: a := 1"))


def test_a_range_inside_a_chunk():
    check("words", program("a  := 1 +\n‸2  +‸\n3"), program("a  := 1 +\n  2 +\n3"))


def test_enter():
    check("words", "program p;\nbegin\n‸", "program p;\nbegin\n  ")
    check("words", "program p;\nvar\n‸", "program p;\nvar\n  ")
    check("words", "program p;\n‸")
    check("words", program("  a := 1;\nif a then\n‸"), program("  a := 1;\n  if a then\n    "))
    check("words", program("  begin\n    a := 1\n    end;\n‸"), program("  begin\n    a := 1\n  end;\n  "))
    check("braces", "if 1 {\n‸\n}", "if 1 {\n  \n}")
    for inside in ('SHOW "a  \n‸\n"', "#[[ a  \n‸\n]]", 'SHOW "a  \n‸'):
        check("wraps", "DO\n" + ("" if inside[0] == "#" else "  ") + inside)
    check("nests", "IF a:\n  SHOW <<A\n b \n‸\nA")


def untidy(name, chance):
    """Mostly valid programs with other blanks and line breaks, and some with mistakes."""
    text = TIDY[name]
    extra = ["", "", "", " ", "  ", "\t", *["\n", "\n  "] * (name in ("words", "braces"))]
    yield re.sub(r"(?m) +|$", lambda blank: blank[0] + chance.choice(extra), text)
    yield re.sub(r"(?m)^ *", lambda blank: " " * chance.randrange(6), text)
    yield re.sub(r"(?m)^ +", lambda blank: blank[0] * chance.choice([2] * 30 + [1]), text)
    yield re.sub(r"(?<=\S) ", lambda blank: " " * (chance.random() < 0.9), text)
    yield from mutations(text, chance, 1)
    lines = chance.choices(LINES[name], k=8) if name in LINES else ()
    yield "\n".join(
        " " * chance.randrange(4) + line.replace("{n}", "a").replace("{i}", "  ") + " " * chance.randrange(2)
        for line in lines
    )


@pytest.mark.parametrize("name", TIDY)
def test_formatting_keeps_the_reading_and_is_idempotent(name):
    chance, changed = random.Random(name), 0
    for text in (text for _ in range(ROUNDS) for text in untidy(name, chance)):
        before = analysed(text, name)
        expected, number = reading(before), chance.randrange(len(before.lines))
        whole = format_document(before)
        changed += bool(whole)
        for edits in (
            format_lines(before, range(number, number + 3)),
            format_on_enter(before, number),
            whole,
        ):
            new = apply_edits(text, edits)
            assert "".join(new.split()) == "".join(text.split())
            after = analysed(new, name)
            # Enter supplies a missing block.
            assert reading(after) == expected or (
                edits is not whole and before.problems and before.language.layout.indent
            ), text
        assert format_document(after) == [], text
    assert changed > ROUNDS


@pytest.mark.parametrize(("name", "count"), [("dockerfile", 16), ("pascal", 2), ("pseint", 148)])
def test_the_same_holds_for_the_valid_files_of_the_corpora(name, count):
    rows = csv.DictReader((corpus(name) / "verdicts.tsv").read_text().splitlines(), delimiter="\t")
    paths = [corpus(name) / row["file"] for row in rows if row["verdict"] == "accept"]
    assert len(paths) == count
    language = load_grammar(bundled_grammars()[name], thorough=False).language
    for path in paths:
        document = Document(path, language, read_text(path, language.encoding).text)
        document.work()
        assert_formats_soundly(document)
