"""Languages for each mechanism of docs/layout.md, each with a program that is tidy and valid."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from kwls.analysis.incremental.document import Document
from kwls.grammar.loader import load_grammar
from tests.analysis import layouts

WORDS = """\
kwls 1
language words
files "*.words"
layout free
ignore case
comment "{" to "}"
token NAME /[A-Za-z]+/
token NUMBER /[0-9]+/ number
token TEXT quoted "'" doubled string
fragment statements = [<statement>] (; [<statement>])*
fragment block = [var (<variables> ;)+] (<routine> ;)* begin <statements> end
program program <NAME> ; <block> .
statements routine
  procedure <NAME> ["(" <variables> (; <variables>)* ")"] ; <block>
statements variables
  <NAME> (, <NAME>)* : <type>
statements type
  <NAME>
  ^ <type>
  array "[" <NUMBER> .. <NUMBER> "]" of <type>
  record <variables> (; <variables>)* end
statements statement
  <place> := <value>
  write <arguments>
  begin <statements> end
  if <value> then <statement> [else <statement>]
  for <NAME> := <value> to <value> do <statement>
  repeat <statements> until <value>
  case <value> of (<arm> ;)* [otherwise : <statements>] end
statements arm
  <NUMBER> : <statement>
expression arguments
  "(" value ("," value)* ")"
expression place
  NAME | place "." NAME | place "^" | place "[" value "]"
expression value
  place | NUMBER | TEXT | "(" value ")"
  left "+"
"""

NESTS = """\
kwls 1
language nests
files "*.nests"
comment /^\\*/
comment "#"
comment "/*" to "*/"
layout
  indent
  continuation "\\"
  wrap inside "(" ")"
fragment TAG /[A-Z]+/
token HEREDOC /<<{TAG}/ lines until /{TAG}/ string
token NAME /[a-z]+/
token TEXT quoted '"' multiline string
statements statement
  IF <value> : <indent> <statement+> <dedent>
  SHOW <value>
expression value
  NAME | TEXT | HEREDOC | "(" value ")"
  left "+"
"""

GRAMMARS = {**layouts.GRAMMARS, "words": WORDS, "nests": NESTS}

TIDY = {
    "words": """\
program demo;
var
  a: integer;
  p: ^node;
  r: record
    x: array[1..10] of real;
    y: real
  end;
procedure go(a: integer;
             b: real);
var c: real;
    d: real;
begin
  { One
      two }
  if a then
    write(a, 'x  y')
  else if b then
  begin
    p^.x[1] := a +
      b;
  end
  else
    repeat
      a := 1 { three }
    until a;
  case a of
    1:
      a := 2;
    otherwise:
      a := 3
  end
end;
begin
  for a := 1 to 2 do begin
    if a
    then a := 1
    else a := 2
  end
end.
""",
    "braces": """\
def go(a) {
  /* one /* two */
     */ var b = a
       + 1; // three
  if b {
    show "x ${b}\x20
 y";
  } elif a {
    go(b);
  }
  else {
    b[1] = (2 + a);
  }
}
""",
    "nests": """\
IF a:
  SHOW (a +
        b)
* one
  IF b:
    SHOW <<END + \\
      c # two
  raw\x20
END
    SHOW "x\x20
 y" /* three
  */
""",
    "shell": """\
#version
FROM one
SET a "x  $a"
COPY --from=one a\\
  # one

b c
RUN cat <<END <<MORE
  FROM\x20
\tEND
MORE
RUN a \\
    "b \\
    c"
""",
    "rows": "top:\n" + layouts.VALID["rows"],
    "wraps": layouts.VALID["wraps"],
    "cells": layouts.VALID["cells"],
}


@cache
def language_of(grammar):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "a.kwg"
        path.write_text(GRAMMARS.get(grammar, grammar), encoding="utf-8")
        loaded = load_grammar(path, thorough=False)
    assert loaded.language, loaded.diagnostics
    return loaded.language


def analysed(text, grammar):
    document = Document(Path("a").absolute(), language_of(grammar), text)
    document.work()
    return document
