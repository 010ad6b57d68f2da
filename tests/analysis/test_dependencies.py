"""An edit reaches all that depends on it, however far away, and nothing flows where it mustn't."""

from kwls.analysis.incremental import runs, scheduler
from kwls.analysis.queries.copies import edited_copies
from kwls.analysis.symbols import tables
from kwls.text.positions import Edit, Position, Range
from kwls_parsers.affix import parser as affix_parser
from tests.analysis.editing import BLOCKS_GRAMMAR, NESTS_GRAMMAR
from tests.analysis.snapshots import snapshot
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

COPIES = """\
kwls 1
language copies
files "*.copies"
token NAME /[a-z]+/
token PATH quoted '"'
domain kind = lamp | motor
names model(kind) exported
names device(kind)
statements command
  USE <path: PATH imports>
  MODEL <NAME declares model(k)> IS <kind(k)>
  BUILD <NAME declares device(k)> FROM <NAME uses model(k)>
  DIM <NAME uses device(lamp)>
expression kind(kind)
  "lamp" -> lamp
  "motor" -> motor
"""

# Its expression ends in an empty rule, and those count towards the affix parser's limit.
MARKS = """\
kwls 1
language marks
files "*.marks"
token NAME /[a-z]+/
names variable
statements command
  VAR <NAME declares variable>
  SHOW <value>
expression value
  name marks
expression name
  NAME uses variable
expression marks
  empty
  "!" marks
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


def test_so_does_an_imported_link_that_is_pointed_elsewhere(tmp_path):
    link = tmp_path / "link.kw"
    link.symlink_to("one.kw")
    files = {"top.kw": 'IMPORT "middle.kw"\nGO', "middle.kw": 'IMPORT "link.kw"'}
    editor = Editor(tmp_path, {**files, "one.kw": "", "two.kw": "EXTERN GO"})
    assert editor.error_lines() == [1]
    link.unlink()
    link.symlink_to("two.kw")
    editor.workspace.follow_paths()
    assert editor.error_lines() == []


def test_a_hoisted_name_has_its_affixes_only_below_its_declaration():
    check(f"DIM fan\nMOTOR fan\nDIM ‸fan\n{HOISTED}", "type-mismatch", name="a.hoisted")


def test_a_clash_between_two_imports_comes_and_goes_in_a_file_that_uses_neither(tmp_path):
    files = {"one.kw": "EXTERN UP", "two.kw": "EXTERN GO", "top.kw": 'IMPORT "one.kw"\nIMPORT "two.kw"'}
    editor = Editor(tmp_path, files)
    for keyword, lines in (("GO", [1]), ("UP", [])):
        disturbances = editor.workspace.disturbances
        editor.type(0, 7, keyword, replacing=2)
        assert editor.paths[2] in editor.changed
        assert editor.workspace.disturbances > disturbances
        assert editor.error_lines(2) == lines


def test_a_declaration_that_is_edited_again_and_again_is_not_taken_for_a_loop(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_CHANGES", 3)
    editor = Editor(tmp_path, {"a.kw": "VAR x IS text\nWRITE x"})
    for name, lines in (("y", [1]), ("x", [])) * 4:
        editor.type(0, 4, name, replacing=1)
        assert editor.error_lines() == lines


def test_nor_is_one_that_follows_the_edits_of_another_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_CHANGES", 3)
    (tmp_path / "copies.kwg").write_text(COPIES)
    files = {"lib.copies": "MODEL m IS lamp ", "a.copies": 'USE "lib.copies"\nBUILD x FROM m\nDIM x'}
    editor = Editor(tmp_path, files)
    for kind, lines in (("motor", [2]), ("lamp ", [])) * 4:
        editor.type(0, 11, kind, replacing=5)
        assert editor.error_lines(1) == lines


def test_statements_that_move_too_deep_meet_the_limit_on_nesting(tmp_path, monkeypatch):
    monkeypatch.setattr(scheduler, "MAX_NESTING", 6)
    monkeypatch.setattr(runs, "DEEPEST_MOVED", 2)
    monkeypatch.setattr(runs, "RUN_LENGTH", 2)
    passes = "PASS\n" * 10
    editor = Editor(tmp_path, {"a.kw": f"BEGIN\n{passes}BEGIN\nPASS\nEND\n{passes}END"})
    assert editor.error_lines() == []
    editor.type(1, 0, "BEGIN\n" * 5)
    assert editor.error_lines() == [16]


def test_an_expression_that_was_given_up_still_depends_on_the_names_that_it_read(tmp_path, monkeypatch):
    monkeypatch.setattr(affix_parser, "IDLE_LIMIT", -1)
    (tmp_path / "marks.kwg").write_text(MARKS)
    editor = Editor(tmp_path, {"a.marks": "VAR x\nSHOW x"})
    document = editor.workspace.documents[editor.paths[0]]
    assert [each.code for each in editor.workspace.diagnostics(document.path)] == ["limit-exceeded"]
    before = snapshot(document)
    editor.type(0, 4, "y", replacing=1)
    editor.type(0, 4, "x", replacing=1)
    assert snapshot(document) == before


def test_an_edited_copy_leaves_the_original_and_its_imports_alone(tmp_path):
    files = {"a.kw": 'IMPORT "lib.kw"\nVAR x IS number\nGO x', "lib.kw": "EXTERN GO <n: number>"}
    editor = Editor(tmp_path, files)
    documents = [editor.workspace.documents[path] for path in editor.paths]
    before = [*map(snapshot, documents)]
    (copy,) = edited_copies(documents[:1], {documents[0]: {1: "VAR y IS number", 2: "GO y"}}, ["x", "y"])
    assert copy.scheduler.checked
    assert [*map(snapshot, documents)] == before


def test_statements_that_move_out_of_a_scope_with_a_broken_heading_are_no_longer_excused(tmp_path):
    (tmp_path / "blocks.kwg").write_text(BLOCKS_GRAMMAR)
    editor = Editor(tmp_path, {"a.blocks": "WITH = 1\n" + "CALL go 1\n" * 200 + "END\nEND"})
    assert editor.error_lines() == [0, 202]
    editor.type(1, 0, "WITH b = 1\n")
    assert editor.error_lines() == [0, *range(2, 202)]


def overtype(editor, number, text):
    """Replace a line, and leave the work undone."""
    workspace, path = editor.workspace, editor.paths[0]
    workspace.edit(path, Edit(Range.on_line(number, 0, len(workspace.line(path, number))), text))


def test_a_document_is_settled_up_to_just_above_the_first_line_that_is_due(tmp_path):
    editor = Editor(tmp_path, {"a.kw": "PASS\nVAR x IS number\nPASS\nWRITE x\nWRITE x"})
    document = editor.workspace.documents[editor.paths[0]]
    overtype(editor, 1, "VAR y IS number")
    for due in (1, 3, 4, 5):
        assert [*filter(document.is_settled_up_to, range(5))] == [*range(due)]
        document.work(1)


def test_statements_whose_parsing_was_interrupted_are_not_moved_as_they_stand(tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "RUN_LENGTH", 2)
    (tmp_path / "nests.kwg").write_text(NESTS_GRAMMAR)
    editor = Editor(tmp_path, {"a.nests": "WITH a DO\nWITH b DO\nADD b\nWITH c DO\nEND"})
    overtype(editor, 3, "END; END")
    editor.workspace.work(1)
    overtype(editor, 0, "WITH a DO\nEND")
    assert editor.error_lines() == [4, 5]


def test_a_scope_keeps_its_end_when_an_earlier_one_is_typed_and_undone_at_once(tmp_path):
    editor = Editor(tmp_path, {"a.bas": "1 FOR I = 1 TO 2\n2 PRINT\n3 PRINT\n4 PRINT\n5 NEXT I\n6 END"})
    document = editor.workspace.documents[editor.paths[0]]
    overtype(editor, 1, "2 NEXT I")
    document.work(1)
    overtype(editor, 1, "2 PRINT")
    document.work()
    assert [scope.closer for scope in document.scopes_of(document.chunks[0])] == [document.chunks[4]]


def test_a_changed_name_reaches_all_its_scope_when_an_earlier_end_is_typed_and_undone_at_once(tmp_path):
    editor = Editor(tmp_path, {"a.abc": "HOW TO GO:\n  PUT 1 IN x\n  PASS\n  PASS\n  WRITE x"})
    overtype(editor, 2, "PASS")
    editor.workspace.work(1)
    overtype(editor, 2, "  PASS")
    overtype(editor, 1, "  PUT 1 IN y")
    assert editor.error_lines() == [4]


def test_it_does_so_too_when_the_true_end_is_deleted_meanwhile(tmp_path):
    text = "HOW TO GO:\n  PUT 1 IN x\n  PASS\n  PASS\n  WRITE x\n  PASS\nWRITE 1\nWRITE 2"
    editor = Editor(tmp_path, {"a.abc": text})
    overtype(editor, 2, "PASS")
    editor.workspace.work(1)
    editor.workspace.edit(editor.paths[0], Edit(Range(Position(6, 0), Position(7, 0)), ""))
    overtype(editor, 2, "  PASS")
    overtype(editor, 1, "  PUT 1 IN y")
    assert editor.error_lines() == [4]


def test_lines_that_an_outer_statement_would_take_are_read_again_when_their_block_goes(tmp_path):
    (tmp_path / "cases.kwg").write_text(
        'kwls 1\nlanguage cases\nfiles "*.cases"\ntoken N /[0-9]+/\ntoken TITLE /^\\S.*/ local\n'
        "statements case\n  <TITLE> <step*>\nstatements step\n  GO <N>\n  DO <step*> END\n"
    )
    edited = Editor(tmp_path, {"a.cases": "one\n DO\n" + "GO 5\n" * 200})
    edited.type(1, 0, "", replacing=3)
    fresh = Editor(tmp_path, {"a.cases": edited.workspace.text(edited.paths[0])})
    one, other = (snapshot(each.workspace.documents[each.paths[0]]) for each in (edited, fresh))
    assert one == other
