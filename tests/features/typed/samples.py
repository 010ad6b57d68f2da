"""Languages with calls, members and inference, and a valid program in each."""

import re
from functools import cache
from pathlib import Path

from tests.analysis import typed

_DOCS = Path(__file__).parents[3] / "docs"

# Calls that statements make, operands without brackets, and names for other files.
ORDERS = """\
kwls 1
language orders
files "*.orders"
comment "#"
token NAME   /[a-z_]+/
token NUMBER /[0-9]+/
token TEXT   quoted '"'
soft "all"
domain type = number | text
predicate type is numeric
  number is numeric
names parameter(type) may-be-unused ignore "_"
names routine public takes parameter highlight function ignore "_"
  builtin "move" with "across" (number), "down" (number)
names item(type) may-be-unused
names module(scope) public merged
role UNARY = NAME in routine taking 1
role BINARY = NAME in routine taking 2
role VALUE = NAME in parameter
statements statement
  USE <TEXT imports>
  TO <NAME declares outer routine> <NAME declares parameter(number)>* IS <statement*> END
    opens scope
  DO <NAME calls routine> <value(t) fills parameter(t)>*
  SEND <NAME calls routine> WITH <NAME picks parameter(t)> = <value(t)> (AND <more>)*
  <cell> = <value>
  <call>
  SHOW <operand>
  MODULE <NAME declares outer module(s)> <statement*> END
    opens scope s
  ITEM <NAME declares item(t)> = <value(t)>
  GET <NAME uses module(s)> : <NAME uses item in s>
  ROUND <value(numeric)>
expression value(type)
  NUMBER -> number
  TEXT -> text
  "all" -> number
  "$" NAME uses parameter(t) -> t
  "@" NAME uses module(s) "." NAME uses item(t) in s -> t
expression more
  NAME picks parameter(t) "=" value(t)
expression cell
  NAME "(" value ("," value)* ")"
expression call
  NAME calls routine "(" value fills parameter ("," value fills parameter)* ")"
expression operand
  NUMBER | VALUE
  UNARY calls routine argument
  BINARY calls routine argument argument
expression argument
  operand fills parameter
"""

# Statements that a program declares, whose bodies give their holes types.
MACROS = """\
kwls 1
language macros
files "*.macros"
token KEYWORD /[A-Z]+/ keyword
token NAME    /[a-z]+/
token NUMBER  /[0-9]+/
domain type inferred = number | list of type
names variable(type) may-be-unused
program <command | declaration*>
statements declaration
  DEFINE <heading> : <command>
    opens scope
pattern heading declares command
  NAME declares variable(t)  means <value(t)>
statements command
  PASS
  ADD <value(t)> TO <value(list of t)>
expression value(type)
  NUMBER -> number
  "[" "]" -> list of _
  NAME uses variable(t) -> t
"""
PUSH = "DEFINE PUSH item ON pile: ADD item TO pile\n"

RECORDS = """\
TYPE point IS RECORD
  x: number
  label: text
END
TYPE line IS RECORD
  from: point
  to: point
END
VAR p IS point
VAR l IS line
VAR n IS number
"""
AREA = 'FUNCTION area(NEED width LIKE 0, NEED height LIKE 0, unit = "m") IS 0\n'
CORNER = "FUNCTION corner rows: RETURN first(first(rows))\n"
KINDS = "LAMP porch\nDEVICE fan\nSCENE dusk\n"
SHAPES = """\
CLASS shape
  LET sides = 0
END
CLASS square IS shape
  LET edge = 1
END
PACKAGE art CLASS pen
END END
PACKAGE art CLASS ink
END END
LET box = NEW square!
"""
STEP = "TO step far_off wide IS\n  SHOW wide\nEND\n"
LATER = "DEF go IN far = n IN wide = n : n LATER\n"
BODY = "DEF go : n IS\n  RETURN far;\n  LEAVE go;\nEND\n"

PROGRAMS = {
    "macros": PUSH + "PUSH 1 ON []\n",
    "records": RECORDS + "COPY l.from.x TO n\nWITH p DO COPY n TO x\n",
    "calls": AREA + 'SHOW max(area(height = 2, width = 1), 5,\t6)\nSHOW area(1, max(2), "cm")\n',
    "guessed": CORNER + "LET n = - corner([[1], [2]])\nBEGIN\n  LET e = []\n  LET e = [n]\nEND\n",
    "kinds": KINDS + "SWITCH porch\nSHOW dusk\n",
    "hoisted": SHAPES
    + "DEF f(a: 1, b?)\nGIVES a\nSAME f(b = box.sides, a = 1), 1\nLET c = [NEW art::ink! | IT]\n",
    "ordered": "TYPE p = ^r;\nTYPE r = RECORD\n  next: p; x: n;\nEND;\nVAR a,\n  b: p;\n"
    + "WITH a^ DO LET next^.x =\n  x; END\n"
    + "DEF f IN c = n OUT d = p : n IS\n  LEAVE f; RETURN f(c,\n  b);\nEND\nCALL f 1,\n  a;\n",
    "inferred": "DEF f a b:\n  FOR c IN a:\n    LET d = c + b\n  RETURN [b]\nLET e = f([1], 2)\n",
    "orders": STEP
    + "DO step 1 2\nSEND move WITH down = 1 AND across = all\nSHOW step step 1 2 3\n"
    + "MODULE m\n  ITEM i = 1\nEND\nGET m: i\nROUND @m.i\n",
}


@cache
def grammar(name):
    """Those of the manual are joined to the one that they extend."""
    if text := {**typed.GRAMMARS, "orders": ORDERS, "macros": MACROS}.get(name):
        return text
    pages = "".join((_DOCS / f"{each}.md").read_text("utf-8") for each in ("notation", "names", "affixes"))
    blocks = dict(re.findall(r"^```kwg (\w+)\.kwg\n(.*?)^```", pages, re.DOTALL | re.MULTILINE))
    base = blocks["base"].partition('files "*.base"\n')[2]
    return blocks[name].replace('extends "base.kwg"\n', "") + base
