"""Small languages that between them use each mechanism of docs/layout.md, with sample lines for each."""

BRACES = """\
kwls 1
language braces
files "*.braces"
layout free
comment "//"
comment "/*" to "*/" nested
spelling "else if" also "elif"
soft "show"
token NAME /[a-z]+/
token NUMBER /[0-9]+/ number
token TEXT quoted '"' multiline escape /\\\\./ interpolate "${" value "}" string
domain type = number | text
names variable(type)
names routine exported
fragment block = "{" <statement*> "}"
program <statement | heading*>
statements heading
  def <NAME declares routine> "(" [<NAME declares variable(number)>] ")" <block>
    opens scope
statements statement
  var <NAME declares variable(t)> = <value(t)> ;
  <place(t)> = <value(t)> ;
  <NAME uses routine> "(" [<value>] ")" ;
  show <value> ;
  if <value> <block> ("else if" <value> <block>)* [else <block>]
    opens scope
expression place(type)
  NAME uses variable(t) ("[" value "]")? -> t
expression value(type)
  place(t) -> t
  NUMBER -> number
  TEXT -> text
  "(" value(t) ")" -> t
  left "+"
"""

WRAPS = """\
kwls 1
language wraps
files "*.wraps"
comment "#"
comment /#\\[{LEVEL}\\[/ to /\\]{LEVEL}\\]/
layout
  continuation "\\" "_"
  continuation leading "..."
  wrap inside "(" ")"
  wrap after ","
  wrap before "|"
fragment LEVEL /=*/
token BRACKET /\\[{LEVEL}\\[/ to /\\]{LEVEL}\\]/ string
token NAME /[a-z]+/
token NUMBER /[0-9]+/ number
token TEXT quoted '"' multiline string
token REST /.+/ comment local
names variable
statements statement
  LET <NAME declares variable> = <value>
  SHOW <value> (, <value>)*
  NOTE <REST>
  DO <newline> <statement*> END
    opens scope
expression value
  NAME uses variable | NUMBER | TEXT | BRACKET
  "(" value* ")"
  left "|"
"""

SHELL = """\
kwls 1
language shell
files "*.shell"
comment "#" first
layout continuation /{ESCAPE}/ glued doubled past comments
fragment ESCAPE "\\" after TICK "`"
fragment TAG /[A-Z]+/
token VERSION /#version/ comment header
token TICK /#tick/ comment header
token KEYWORD /[A-Z]+/ keyword
token HEREDOC /<<{TAG}/ lines until /\\t*{TAG}/ string local called "a here-document"
token NAME /[a-z]+/ variable local
token BARE /[^\\s"${ESCAPE}]+|{ESCAPE}./ string local
token QUOTED /[^"$]+/ string local
names variable may-be-undefined
names stage
program <header*> <stage*>
statements header
  <VERSION>
  <TICK>
statements stage
  FROM <NAME declares stage> <newline> <step*>
    opens scope
statements step
  SET <NAME binds variable> <word>
  COPY [<source>] <word> <word>
  RUN (<HEREDOC> | <word>)+
expression source tight
  "--from=" NAME uses stage
expression word tight
  (BARE | mention | '"' (QUOTED | mention)* '"')+
expression mention
  "$" NAME uses variable
"""

ROWS = """\
kwls 1
language rows
files "*.rows"
ignore case
comment "'"
layout several ":"
spelling "END IF" also "ENDIF"
token NAME /[A-Za-z]+/
token NUMBER /[0-9]+/ number
names target hoisted
names variable
statements statement
  IF <value> THEN (<statement+> [ELSE <statement+>] <newline> | <newline> <statement*> "END IF")
  FOR <NAME(v) binds variable> <newline> <statement*> NEXT [<NAME(v)>]
    repeats NEXT as ","
  <NAME declares target> :
  <NAME binds variable> = <value>
  GOTO <NAME uses target>
  END
expression value
  NAME uses variable | NUMBER
"""

CELLS = """\
kwls 1
language cells
files "*.cells"
comment "#"
layout
  indent
  cells /  |\\t/
  continuation leading "..."
token VARIABLE /\\$[a-z]+/ variable
token CELL /.+/ string
names variable
statements case
  <CELL> <indent> <step+> <dedent>
    opens scope
statements step
  Set <VARIABLE declares variable> <CELL>
  "Log Many" (<VARIABLE uses variable> | <CELL>)+
  Log <CELL>
"""

GRAMMARS = {"braces": BRACES, "wraps": WRAPS, "shell": SHELL, "rows": ROWS, "cells": CELLS}

VALID = {
    "braces": (
        'def go(a) {\n  /* one /* two */\n  */ var b = a\n    + 1; // three\n  if b { show "x ${b}\ny"; }\n'
        "  elif a { b[1]\n = 2; go\n(b); } else {}\n}\n"
    ),
    "wraps": (
        'DO\n  LET a = (1\n    # one\n    2) #[=[ two ]]\n  ]=] | "x\ny"\n  SHOW a,\n    [[\n]]\n    | 3 \\\n'
        "    , a\n  NOTE ( #[[\n  SHOW\n  ... a\nEND\n"
    ),
    "shell": (
        'SET a "x $a" \nCOPY a\\\n  # one\n\nb c\nRUN cat <<END <<MORE\nFROM\n\tEND\n# \\\nMORE\n'
    ).join(("FROM one\n", "")),
    "rows": "FOR i: FOR j\n  IF i THEN j = 1: END ELSE j = 2\n  IF j THEN\n    END\n  END  IF\nNEXT j, i\n",
    "cells": "A case\n    Set  $a  one two\n    Log Many  $a  # one\n    ...  a # b\n",
}
"""Each can be repeated."""

LINES = {
    "braces": (
        *(
            "var {n} = {n};",
            "{n} = 1 +",
            "{n};",
            "{n}",
            "= 2;",
            "show {n}",
            "show = 1;",
            "({n});",
            "",
            "// {n}",
        ),
        *("if {n} {", "}", "} elif 1 {", "else {", "def {n}({n}) {", "def", "{n}() {}", "{n}(1); {n} = {n};"),
        *(
            "/* {n}",
            "*/",
            "/* a */ show 1;",
            "*/ var {n} = 1; /*",
            'show "{n}',
            '${{n}}";',
            'show "a";',
            "some prose",
        ),
    ),
    "wraps": (
        *(
            "LET {n} = {n}",
            "LET {n} = ({n}",
            "{n} {n})",
            "{n} ({n}",
            "SHOW {n},",
            "{n}",
            "| {n}",
            "... {n}",
            "",
        ),
        *(
            "DO",
            "END",
            "SHOW \\",
            "SHOW {n} _ # {n}",
            "# \\",
            "NOTE ( #[[",
            "SHOW 1 #[=[",
            "#[[",
            "]] | 1",
            "]=]",
        ),
        *('SHOW "', '", "', 'SHOW "a"', "SHOW [[", "SHOW [=[ ]]"),
    ),
    "shell": (
        *("#tick", "#version", "# {n}", "", "FROM {n}", "FROM {n}", "SET {n} ${n}", "COPY --from={n} a b"),
        *(
            "RUN a \\",
            "RUN a `",
            "RU\\",
            "N {n}",
            "RUN \\\\",
            'RUN "a $',
            '{n}"',
            "COPY <<A b",
            "A",
            "\tB",
            "B",
        ),
        *("RUN <<A", "RUN <<B <<A", 'RUN "<<A"', "COPY --from={n}/ a"),
    ),
    "rows": (
        *(
            "{n} = {n}",
            "{n}:",
            "{n}: {n} = 1: goto {n}",
            "END",
            "end if",
            "ENDIF",
            "IF {n} THEN",
            "",
            "' {n}",
        ),
        *(
            "IF 1 THEN END: {n} = 1 ELSE END",
            "FOR {n}",
            "FOR {n}: FOR {n}",
            "NEXT",
            "NEXT {n}, {n}",
            "{n} = 1 {n} = 2",
        ),
    ),
    "cells": (
        *(
            "A case",
            "{i}Set  ${n}  a b",
            "{i}Log Many  ${n}  {n}",
            "{i}...  ${n}",
            "{i}... a",
            "{i}# {n}",
            "",
        ),
        *("A case\n  Log  a", "{i}Log a", "{i}Log"),
    ),
}
"""As for a `Material`."""
