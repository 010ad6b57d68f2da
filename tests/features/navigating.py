"""Texts in which ‸ is the cursor and «» are round what a feature should find."""

import re
from contextlib import contextmanager

from kwls.features.common.symbols_at import occurrence_at
from kwls.text.lines import apply_edits
from kwls.text.positions import Edit, Range
from tests.markers import MARK, project, split_files


def plain(text):
    return re.sub("[«»]", "", text)


@contextmanager
def at_cursor(text, name):
    with project(plain(text), name) as (workspace, path, (position,)):
        yield workspace, path, occurrence_at(workspace.document(path), position)


def edited(text, path, edits):
    """The files of `text`, of which `path` is the first, after the edits."""
    files = split_files(plain(text).replace(MARK, ""), path.name)
    assert set(edits) <= {path.parent / name for name in files}
    return "".join(
        (f"--- {name}\n" if name != path.name else "")
        + apply_edits(content, edits.get(path.parent / name, ()))
        for name, content in files.items()
    )


def assert_marked(text, path, locations):
    edits = {}
    for file, (start, end) in locations:
        edits.setdefault(file, []).extend([Edit(Range(start, start), "«"), Edit(Range(end, end), "»")])
    assert edited(text, path, edits) == text.replace(MARK, "")


KW = """\
# Counting.
# Twice.
IMPORT "lib.kw"
DEFINE REPEAT <body: statements> UNTIL <done: boolean>
  BEGIN
    DO body
    WHILE not done DO body
  END
DEFINE GIVE <n: number> TO <m: number>
  WRITE n + m
VAR x IS number
VAR xs IS list of number
REPEAT
  VAR y IS number
  BEGIN
    VAR x IS text
    PUT "😀" IN x
  END
  CASE x > 1 GIVE xs[x] TO y
  ELSE SHOW x
UNTIL x = 3
--- lib.kw
EXTERN SHOW <n: number>
"""
ABC = """\
HOW TO ADD n TO m:
   SHARE total
   FOR i IN {1..n}:
      PUT total + twice i IN total
   SELECT:
      big: TELL IT
      ELSE: PASS
TELL IT:
   WRITE "😀 `total`", m /
big: REPORT total > 9

HOW TO RETURN twice x: RETURN 2 * x

PUT 0, 1 IN total, n
ADD twice n TO n
"""
BASIC = """\
10 DEF FNA = 2
20 FOR I = 1 TO 3
30 IF I = N THEN 50
40 GO SUB 70
50 NEXT I
60 ON FNA GOTO 20, 80
70 RETURN
80 END
"""
VHS = """\
# A demo.
# Short.
Set FontSize 20
Type@1s "😀" Enter 2 Sleep 1
"""
PROGRAMS = {"main.kw": KW, "main.abc": ABC, "main.bas": BASIC, "main.tape": VHS}
