"""An edit reaches all that depends on it, however far away, and nothing flows where it mustn't."""

from tests.analysis.test_work import Editor
from tests.markers import check

LOOPS = """\
kwls 1
language loops
files "*.loops"
program <statement*>
statements statement
  DO <statement*> DONE
  BREAK
    within loop
  <loop>
statements loop
  LOOP <statement*> DONE
"""

HOISTED = """\
--- hoisted.kwg
kwls 1
language hoisted
files "*.hoisted"
token NAME /[a-z]+/
domain kind = lamp | motor
names device(kind) hoisted
statements command
  MOTOR <NAME declares device(motor)>
  DIM <NAME uses device(lamp)>
"""


def test_statements_that_move_out_of_a_loop_may_no_longer_break_it(tmp_path):
    (tmp_path / "loops.kwg").write_text(LOOPS)
    editor = Editor(tmp_path, {"a.loops": "LOOP\n" + "BREAK\n" * 200 + "DONE"})
    assert editor.error_lines() == []
    editor.type(0, 0, "DO", replacing=4)
    assert editor.error_lines() == list(range(1, 201))


def test_a_new_import_reaches_those_who_import_its_file(tmp_path):
    files = {"middle.kw": "", "top.kw": 'IMPORT "middle.kw"\nGO', "bottom.kw": "EXTERN GO"}
    editor = Editor(tmp_path, files)
    assert editor.error_lines(1) == [1]
    editor.type(0, 0, 'IMPORT "bottom.kw"')
    assert editor.error_lines(1) == []
    editor.type(0, 0, "# ")
    assert editor.error_lines(1) == [1]


def test_a_hoisted_name_has_its_affixes_only_below_its_declaration():
    check(f"DIM fan\nMOTOR fan\nDIM ‸fan\n{HOISTED}", "type-mismatch", name="a.hoisted")
