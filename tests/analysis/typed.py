"""Small languages that have all the notation's ways with names and types, and lines to build texts from."""

# Declarations in order, in free form, with records, pointers, labels and headings over several lines.
ORDERED = """\
kwls 1
language ordered
files "*.ordered"
layout free
token NAME   /[a-z]+/
token NUMBER /[0-9]+/
domain type = number | record scope | pointer identity to type | range token to token | one of identity
domain mode = copy | shared
predicate type is assignable to type
  t is assignable to t
  range _ to _ is assignable to number
  number is assignable to range _ to _
function target of type -> type  else "{found} points to nothing"
  target of (pointer _ to t) -> t
inherited result(type)  else "there is nothing to return from"
inherited selector(type)
names identifier may-be-unused
names type(type) kind of identifier ordered synonym
  builtin "n" (number)
names value(type) kind of identifier
names variable kind of value ordered
names field kind of value
names counter kind of value
names parameter(type, mode) kind of variable
names routine(type) kind of identifier ordered takes parameter
names outcome unused "{name} is never left"
fragment heading = <NAME declares outer routine(t) declares outcome> <parameter*> : <NAME uses outer type(t)>
statements statement
  TYPE <NAME declares type(t)> = <type(t)> ;
  VAR <NAME declares variable(t)> (, <NAME declares variable(t)>)* : <type(t)> ;
  LET <place(t)> = <value(assignable to t)> ;
  WITH <place(record s) includes s> DO <statement*> END
  FOR <NAME declares counter(number)> = <value(number)> DO <statement*> END
    opens scope for counter
  DEF <heading> IS <statement*> END
    opens scope
    gives result(t)
  DEF <heading> LATER
    opens scope
    gives result(t)
    forward
  LEAVE <NAME uses outcome> ;
  RETURN <value(assignable to t)> ;
    given result(t)
  CALL <NAME calls routine> <argument> (, <argument>)* ;
  CASE <value(t)> OF <arm*> END
    gives selector(t)
statements arm
  WHEN <value(t)> ;
    given selector(t)
statements parameter
  IN <NAME declares parameter(t, copy)> = <type(t)>
  OUT <NAME declares parameter(t, shared)> = <type(t)>
statements type(type)
  <NAME uses type(t)> -> t
  ^ <NAME uses type(t) ahead> -> pointer new to t
  <NUMBER(l)> TO <NUMBER(h) where h is not less than l> -> range l to h
  ENUM <NAME declares variable(t)>+ END -> t
    sets t to one of new
  RECORD <field*> END -> record s
    opens scope s for field
statements field
  <NAME declares field(t)> : <type(t)> ;
expression place(type)
  NAME uses value(t) -> t
  place(record s) "." NAME uses field(t) in s -> t
  place(t) "^" -> target of t
expression value(type)
  NUMBER -> number
  place(t) -> t
  NAME calls routine(t) "(" (argument ("," argument)*)? ")" -> t
expression argument
  value(s) fills parameter(t, _)  where s is assignable to t
"""

# Everything is visible from above, so that values could come to depend on themselves.
HOISTED = """\
kwls 1
language hoisted
files "*.hoisted"
layout
  several ";"
token NAME   /[a-z]+/
token NUMBER /[0-9]+/
domain type = number | object scope | list of type
inherited item(type)
names thing hoisted may-be-unused
names class(scope) kind of thing
names package(scope) kind of thing merged
names value(type) kind of thing
names parameter kind of value
names default kind of parameter optional
names function(type) kind of thing takes parameter
statements statement
  PACKAGE <NAME declares outer package(s)> <statement*> END
    opens scope s
  CLASS <NAME declares outer class(s)> [IS <class(p) includes p>] <newline> <statement*> END
    opens scope s
  LET <NAME declares value(t)> = <value(t)>
  DEF <NAME declares outer function(t)> "(" <parameter>* ")" <newline> <statement*> GIVES <value(t)>
    opens scope
  SAME <value(t)> , <value(t)>
expression parameter
  NAME declares parameter(t) ":" value(t) ","
  NAME declares default(number) "?"
expression class(scope)
  NAME uses class(s) or package(s) -> s
  class(p) "::" NAME uses class(s) in p or package(s) in p -> s
expression value(type)
  NUMBER -> number
  "NEW" class(s) "!" -> object s
  NAME uses value(t) -> t
  value(object s) "." NAME uses value(t) in s -> t
  "[" value(t) "|" value(u) with item(t) "]" -> list of u
  given item(t) "IT" -> t
  NAME calls function(t) "(" (argument ("," argument)*)? ")" -> t
expression argument
  value(t) fills parameter(t)
  NAME picks parameter(t) "=" value(t)
"""

INFERRED = """\
kwls 1
language inferred
files "*.inferred"
layout
  indent
token NAME   /[a-z]+/
token NUMBER /[0-9]+/
token TEXT   quoted '"'
domain type inferred = number | text | list of type
domain flow = open | closed
predicate type is a train of type
  list of t is a train of t
  text is a train of text
inherited result(type)
names variable(type) may-be-unused
names parameter kind of variable
names function(type) hoisted polymorphic takes parameter may-be-unused
program <statement | heading*>
statements heading
  DEF <NAME declares outer function(t)> <NAME declares parameter>* : <block(closed) else "it may not return">
    opens scope
    gives result(t)
statements block(flow)
  <indent> <statement(f) sets g to f>+ <dedent> -> g
statements statement(flow) -> open
  LET <NAME binds variable(t)> = <value(t)>
  FOR <NAME declares variable(t)> IN <value(a train of t)> : <block>
    opens scope
  RETURN <value(t)> -> closed
    given result(t)
expression value(type)
  NUMBER -> number
  TEXT -> text
  "[" "]" -> list of _
  "[" value(t) ("," value(t))* "]" -> list of t
  NAME uses variable(t) -> t
  NAME calls function(t) "(" argument ("," argument)* ")" -> t
  value(t) "+" value(t) -> t  where t is number | text
  left "+"
expression argument
  value(t) fills parameter(t)
"""

# What the others keep apart: calls of statements with roles, `picks` and `or`, and names bound in families.
MIXED = """\
kwls 1
language mixed
files "*.mixed"
layout free
token NAME   /[a-z]+/
token NUMBER /[0-9]+/
domain type = number | list of type | made identity
inherited item(type)  else "there is no item"
names thing may-be-unused
names type(type) kind of thing synonym
  builtin "n" (number)
names variable(type) kind of thing
  builtin "b" (number)
names pair(type, type) kind of variable
names parameter kind of variable
names default kind of parameter optional
names routine(type) public takes parameter
names mark(type) redeclarable unambiguous
role VARIABLE = NAME in variable
statements statement
  TYPE <NAME declares type(t)> = <type(t)> ;
  LET <NAME binds variable(t)> = <type(t)> ;
  PAIR <NAME declares pair(number, t)> = <type(t)> ;
  READ <NAME uses routine(t) or binds variable(t)> AS <type(t)> ;
  MARK <NAME declares mark(t)> <value(t)> ;
  GOTO <NAME uses mark(t)> <value(t)> ;
  DEF <NAME declares outer routine(t)> <parameter*> : <type(t)> IS <statement*> END
    opens scope
  DEF <NAME declares outer routine(t)> <parameter*> : <type(t)> LATER
    opens scope
    forward
  CALL <NAME calls routine> <operand> (, <operand>)* ;
  SEND <NAME calls routine> (<NAME picks parameter(t)> = <value(t)> ,)* END
  EACH <value(t)> (, <value with item(t)>)* ;
statements parameter
  IN <NAME declares parameter(t)> = <type(t)>
  MAY <NAME declares default(t)> = <type(t)>
statements type(type)
  <NAME uses type(t)> -> t
  LIST <type(t)> -> list of t
  NEW -> made new
expression value(type)
  NUMBER -> number
  NAME uses variable(t) or calls routine(t) "(" (argument ("," argument)*)? ")" -> t
  "{" NAME binds variable(t) "=" value(t) "," value(t) "}" -> t
  "?" NAME uses mark(t) or binds variable(t) -> t
  "[" value(t) ("," value with item(t))* "]" -> list of t
  given item(t) "IT" -> t
expression operand
  "!" VARIABLE uses variable(t) fills parameter(t)
  argument
expression argument
  value(t) fills parameter(t)
  ":" NAME picks parameter(t) "=" value(t)
"""

GRAMMARS = {"ordered": ORDERED, "hoisted": HOISTED, "inferred": INFERRED, "mixed": MIXED}

LINES = {
    "ordered": (
        *("TYPE {n} = {n};", "TYPE {n} = ^{n};", "TYPE {n} = {0} TO {0};", "TYPE {n} = ENUM {n} {n} END;"),
        *("TYPE {n} = RECORD\n{n}: n;\n{n}: ^{n};\nEND;", "VAR {n},\n{n}:\nRECORD {n}: {n}; END;") * 2,
        *("VAR {n}: {n};", "VAR {n}: n;", "LET {n} = {n};", "LET {n}.{n} = 1;", "LET {n}^.{n} = {n}({n});")
        * 2,
        *("WITH {n} DO\nLET {n} = {n};\nEND", "FOR {n} = {n} DO\nLET {n} = 1;\nEND", "CALL {n} 1,\n{n};"),
        *("DEF {n}\nIN {n} = n\nOUT {n} = {n}\n: {n} IS\nRETURN {n};\nLEAVE {n};\nEND", "DEF {n} : n IS END"),
        *("DEF {n} IN {n} = n : n LATER", "CASE {n} OF\nWHEN 1;\nWHEN {n};\nEND", "RETURN 1;"),
        *("{n}: {n};", "END", "END;", "IN {n} = n", "TYPE {n} = RECORD", "WITH {n} DO", "DEF {n}", ""),
    ),
    "hoisted": (
        *("LET {n} = 1", "LET {n} = {n}", "LET {n} = NEW {n}!", "LET {n} = {n}.{n}", "SAME {n}, {n}") * 2,
        *(
            "LET {n} = {n}({n})",
            "LET {n} = {n}({n} = 1, {n})",
            "SAME NEW {n}::{n}!, {n}.{n}",
            "SAME {n}(), 1",
        ),
        *("CLASS {n} IS {n}\nLET {n} = {n}\nEND", "CLASS {n}\nLET {n} = 1\nEND", "LET {n} = [{n} | IT.{n}]"),
        *("PACKAGE {n}\nCLASS {n}\nEND\nEND", "PACKAGE {n} LET {n} = 1; LET {n} = {n} END"),
        *("DEF {n}({n}: {n}, {n}?)\nGIVES {n}", "DEF {n}({n}: 1,)\nLET {n} = {n}\nGIVES {n}({n})") * 2,
        *("END", "CLASS {n}", "GIVES 1", "DEF {n}({n}", ""),
    ),
    "inferred": (
        *("DEF {n} {n}:\n  RETURN {n}", "DEF {n} {n} {n}:\n  LET {n} = [{n}]\n  RETURN {n}({n})") * 2,
        *(
            "{i}LET {n} = {n}",
            "{i}LET {n} = 1",
            '{i}LET {n} = "x"',
            "{i}LET {n} = []",
            "{i}LET {n} = [{n}, {n}]",
        ),
        *(
            "{i}LET {n} = {n}({n})",
            "{i}LET {n} = {n}(1, {n}) + {n}",
            "  RETURN {n} + {n}",
            "  RETURN [{n}({n})]",
        ),
        *("  FOR {n} IN {n}:\n    LET {n} = {n}", "DEF {n} {n}:", "{i}LET {n} =", ""),
    ),
    "mixed": (
        *(
            "TYPE {n} = NEW;",
            "TYPE {n} =\nLIST\nNEW;",
            "LET {n} = {n};",
            "LET {n} =\nLIST n;",
            "PAIR {n} = n;",
        ),
        *("READ {n} AS\n{n};", "READ {n} AS n;", "MARK {n} 1;", "MARK {n} [?{n}];", "GOTO {n} 1;"),
        *("DEF {n}\nIN {n} = n\nMAY {n} = {n}\n: n IS\nCALL {n} !{n};\nEND", "DEF {n} IN {n} = n : NEW LATER")
        * 2,
        *("CALL {n} !{n},\n[1],\n:{n} = 1;", "CALL {n} {n}(1, :{n} = 1),\n{{{n} = 1, ?{n}}};") * 2,
        *("SEND {n}\n{n} = 1,\n{n} = [1],\nEND", "EACH {n}(),\n[IT, {{{n} = IT, 1}}];", "GOTO {n} IT;"),
        *("CALL {n} 1,", "1,", "END", "LIST", "DEF {n}", ""),
    ),
}
