import random

import pytest

from kwls.analysis.incremental.document import Document
from kwls.analysis.project.workspace import Workspace
from kwls.features.formatting import Step, format_document, format_lines, format_on_enter
from kwls.text.decoding import read_text
from kwls.text.lines import apply_edits
from kwls.text.paths import identity
from tests.corpora import corpus
from tests.features.readings import assert_formats_soundly
from tests.features.tidying_samples import SAMPLES, mutations
from tests.markers import unmark

WORKSPACE = Workspace()


def analysed(text, name):
    language = WORKSPACE.grammar_for(identity(__file__).parent / name).language
    document = Document(identity(name), language, text)
    document.work()
    return document


def formatted(text, name):
    return apply_edits(text, format_document(analysed(text, name)))


def check(text, expected=None, name="main.kw"):
    """Two marks give a range, and one the cursor after Enter."""
    text, marks = unmark(text)
    document = analysed(text, name)
    if len(marks) == 2:
        edits = format_lines(document, range(marks[0].line, marks[1].line + 1))
    else:
        edits = format_on_enter(document, marks[0].line) if marks else format_document(document)
    result = apply_edits(text, edits)
    assert result == (text if expected is None else expected)
    assert marks or formatted(result, name) == result


def test_indentation_follows_the_structure():
    check(
        "  WHILE true BEGIN\nCASE true\nPASS\n CASE false PASS\n ELSE\nBEGIN\nPASS\nEND\n END\n",
        "WHILE true BEGIN\n    CASE true\n        PASS\n    CASE false PASS\n    ELSE\n        BEGIN\n"
        "            PASS\n        END\nEND\n",
    )


def test_declared_statements_are_indented_too():
    heading = "EXTERN TRY <risky: statements> OTHERWISE <rescue: statement>\n"
    check(heading + "TRY\nPASS\n   OTHERWISE\nPASS\n", heading + "TRY\n    PASS\nOTHERWISE\n    PASS\n")


@pytest.mark.parametrize("step", ["  ", "   ", "\t"])
def test_the_file_keeps_its_own_step(step):
    check(f"BEGIN\n{step}PASS\nPASS\nEND", f"BEGIN\n{step}PASS\n{step}PASS\nEND")


def test_a_broken_line_does_not_hide_the_step():
    text = "10 FOR I=1 TO 2\n\t20 STOP\n30 STOP\n40    STOP\n50 NEXT I\n60 END"
    check(text, text.replace("30 ", "30    "), "a.bas")


def test_the_fallback_is_for_a_file_without_a_step():
    text = "BEGIN\nPASS\nEND"
    assert apply_edits(text, format_document(analysed(text, "a.kw"), Step.tab())) == "BEGIN\n\tPASS\nEND"


def test_spacing():
    check(
        'PUT[ 1 ,2,  ( 3+ 4 )*5 ]IN   x  \nWRITE"a  b"\nWRITE 1 - -2',
        'PUT [1,2, (3 + 4)*5] IN x\nWRITE "a  b"\nWRITE 1 - -2',
    )
    check("IF 1 = 1 :WRITE/\nWRITE '`1  +2`'", "IF 1 = 1: WRITE /\nWRITE '`1  +2`'", "a.abc")


def test_columns_that_the_author_made_stay():
    check("PUT 1   IN a\nPUT 100 IN b\n\nPUT 1   IN c", "PUT 1   IN a\nPUT 100 IN b\n\nPUT 1 IN c")


def test_blanks_that_part_tokens_stay():
    check("PUT {1. ; 2} IN a\nWRITE 2 * * 3", "PUT {1.; 2} IN a\nWRITE 2 * * 3", "a.abc")
    check("10 PRINT ;\n20 END", name="a.bas")


def test_comments():
    check(
        "BEGIN\n# why\nPASS     # a\nWRITE 1  # b\n         # c\n\nPASS  # d \nEND\n",
        "BEGIN\n    # why\n    PASS    # a\n    WRITE 1 # b\n            # c\n\n    PASS  # d\nEND\n",
    )


def test_line_ends_stay():
    check("BEGIN \r\nPASS\rPASS\n \nEND", "BEGIN\r\n    PASS\r    PASS\n\nEND")


def test_broken_lines_stay():
    check("BEGIN\nPUT  1 +  \nWRITE  1\nEND", "BEGIN\nPUT  1 +  \n    WRITE 1\nEND")


def test_indented_blocks_move_as_a_whole():
    first = "IF 1 = 1:\n  PASS\n"
    check(
        first + "IF 1 = 1:\n     IF 2 = 2:\n\t\tPASS\n", first + "IF 1 = 1:\n  IF 2 = 2:\n    PASS\n", "a.abc"
    )
    check(first + "IF 1 = 1:\n     PUT +\n     PASS\n", name="a.abc")
    check(first + "‸IF 1 = 1:\n     PASS‸\n     PASS\n", name="a.abc")


def test_basic_keeps_its_columns():
    long = '30 PRINT "' + "X" * 60 + '"\n'
    check(
        f"10   FOR I=1  TO 3\n20 REM   A  B\n{long}40 NEXT I\n50 END\n",
        f"10 FOR I=1 TO 3\n20     REM   A  B\n{long}40 NEXT I\n50 END\n",
        "a.bas",
    )


def test_vhs_looks_like_itself():
    check(
        'Hide\n  Type@500ms   "a"  Enter\nCtrl+C\nSleep 1s',
        'Hide\n  Type@500ms "a" Enter\nCtrl+C\nSleep 1s',
        "a.tape",
    )


def test_a_range():
    check("BEGIN\nPASS\n‸BEGIN\nPASS‸\nEND\nEND", "BEGIN\nPASS\n    BEGIN\n        PASS\nEND\nEND")


def test_enter():
    check("WHILE   true\n‸", "WHILE true\n    ")
    check("BEGIN\n  PASS\nWHILE true\n‸\nEND", "BEGIN\n  PASS\n  WHILE true\n    \nEND")
    check("BEGIN\n  PASS\n  END\n  ‸", "BEGIN\n  PASS\nEND\n")
    check("CASE true\n  PASS\n  ‸", "CASE true\n  PASS\n")
    check("BEGIN\n‸PASS\nEND", "BEGIN\n    PASS\nEND")
    check("IF 1 = 1 :\n‸", "IF 1 = 1:\n    ", "a.abc")
    check("IF 1 = 1:\n‸PASS", "IF 1 = 1:\n    PASS", "a.abc")
    check("IF 1 = 1:\n  PASS\n‸", "IF 1 = 1:\n  PASS\n  ", "a.abc")
    check("10 FOR I=1 TO 3\n‸", name="a.bas")


def assert_sound(text, name):
    assert_formats_soundly(analysed(text, name))


@pytest.mark.parametrize("name", SAMPLES)
def test_formatting_is_idempotent_and_keeps_the_parse(name):
    chance = random.Random(name)
    for text in mutations(SAMPLES[name], chance, 10):
        pieces = (each + chance.choice(["", "", "", " ", "\t"]) * (each in " \n") for each in text)
        assert_sound("".join(pieces), name)
        assert_sound(text, name)


@pytest.mark.parametrize(
    ("folder", "glob", "count"),
    [("abc/rosetta", "*.abc", 57), ("minimal-basic", "*.BAS", 139), ("vhs", "*.tape", 71)],
)
def test_the_same_holds_for_the_corpora(folder, glob, count):
    paths = sorted(corpus(folder).glob(glob))
    assert len(paths) == count
    # The BASIC programs are long, and much alike.
    for path in paths[:: 20 if count > 100 else 1]:
        assert_sound(read_text(path).text, path.name)


@pytest.mark.parametrize("name", SAMPLES)
def test_truncated_programs(name):
    for length in range(0, len(SAMPLES[name]), 7):
        text = SAMPLES[name][:length] + "\n"
        document = analysed(text, name)
        for number in range(len(document.lines) + 1):
            for edits in (
                format_on_enter(document, number),
                format_lines(document, range(number, number + 2)),
            ):
                assert "".join(apply_edits(text, edits).split()) == "".join(text.split())
