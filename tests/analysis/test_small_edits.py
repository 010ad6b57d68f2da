"""Every small edit of some samples, and undoing it, leaves the tables of a fresh analysis.

Random texts have so many mistakes that one hides another, and most random edits change the stack, which has
the lines below parsed anyway. Here only the recorded dependencies can bring an edit to those lines.
"""

from itertools import permutations

import pytest

from kwls.analysis.incremental import runs
from kwls.analysis.incremental.document import Document
from kwls.text.lines import Splice
from tests.analysis.editing import NESTS_GRAMMAR, PLANS_GRAMMAR, SCRIPT_GRAMMAR
from tests.analysis.snapshots import snapshot
from tests.analysis.test_work import Editor
from tests.markers import project

NESTS = """\
VAR a IS truth
WITH a b DO
  ADD b
  WITH c DO
    VAR a IS number; ADD a
  ADD c; END
  VAR a IS truth
END
GROUP END
ADD a
ADD b
ADD c
ADD b
TITLE
ADD b
GROUP END"""

PLANS = """\
GO a
GO b
PLAN a:
  GO c
  TAKE a
  MARK b
  PLAN b c:
    TAKE c
    GO b
  MARK b
STEP a
OWN b
TAKE b"""

SCRIPT = """\
a: let a = 1
const b = \\
  [ a ]
do
  let a = 1 < 2
  if a then show b
  set c = a
done
set a = c"""


def replacements(line):
    """Lists of lines: none, the line twice, and the line with a word dropped or with another name."""
    yield from ([], [line, line])
    indentation, words = line[: len(line) - len(line.lstrip())], line.split()
    for place, word in enumerate(words):
        others = [word.replace(word[0], name) for name in "abc" if word.strip(":;") in {*"abc"} - {name}]
        for other in ("", *others):
            yield [indentation + " ".join([*words[:place], other, *words[place + 1 :]]).strip()]


@pytest.mark.parametrize(
    ("name", "grammar", "text"),
    [
        ("a.nests", NESTS_GRAMMAR, NESTS),
        ("a.plans", PLANS_GRAMMAR, PLANS),
        ("a.script", SCRIPT_GRAMMAR, SCRIPT),
    ],
    ids=["nests", "plans", "script"],
)
def test_each_small_edit_and_its_undoing(name, grammar, text, monkeypatch):
    monkeypatch.setattr(runs, "RUN_LENGTH", 2)
    with project(f"{text}\n--- sample.kwg\n{grammar}", name) as (workspace, path, _):
        language = workspace.document(path).language

    def analysed(text):
        document = Document(path, language, text)
        document.work()
        return document

    original = snapshot(analysed(text))
    for number, line in enumerate(text.split("\n")):
        for lines in replacements(line):
            document = analysed(text)
            document.splice(Splice(number, number + 1, lines))
            document.work()
            assert snapshot(document) == snapshot(analysed(document.text)), (number, lines)
            document.splice(Splice(number, number + len(lines), [line]))
            document.work()
            assert snapshot(document) == original, (number, lines)


DECLARATIONS = ("", "EXTERN GO", "EXTERN UP", "EXTERN GO UP", "EXTERN TRY GO")


@pytest.mark.parametrize("rivals", ["middle.kw", "top.kw"])
def test_each_change_of_an_imported_statement_type(rivals, tmp_path):
    """A clash can take away a statement with another first keyword, and so give back a third."""

    def opened(declaration):
        files = {"lib.kw": declaration, "middle.kw": 'IMPORT "lib.kw"\n', "top.kw": 'IMPORT "middle.kw"\n'}
        files[rivals] += "EXTERN UP OVER\nEXTERN OVER\n"
        files["top.kw"] += "GO\nUP OVER\nOVER\nTRY GO"
        return Editor(tmp_path, files)

    def state(editor):
        workspace = editor.workspace
        return [(workspace.diagnostics(path), snapshot(workspace.documents[path])) for path in editor.paths]

    expected = {declaration: state(opened(declaration)) for declaration in DECLARATIONS}
    for old, new in permutations(DECLARATIONS, 2):
        editor = opened(old)
        editor.type(0, 0, new, replacing=len(old))
        assert state(editor) == expected[new], (old, new)
