"""A small language whose files read each other's members, parameters and inferred types."""

PUBLIC = """
names function(type) public polymorphic takes parameter
names group(scope) public merged
names constant(type) public
"""
EXPORTED = """
names function(type) hoisted polymorphic takes parameter
names group(scope) hoisted merged
names constant(type) exported
"""

_GRAMMAR = """kwls 1
language t
{files}
token KEYWORD /[A-Z]+/ keyword
token NAME    /[a-z]+/ variable
token NUMBER  /[0-9]+/ number
token TEXT    quoted "'" string

domain type inferred = number | text | list of type
inherited result(type)

names parameter(type)
names member
{visibility}
statements command
  IMPORT <TEXT imports>
  FUNCTION <NAME declares outer function(t)> <NAME declares parameter>* : <return>
    opens scope
    gives result(t)
  GROUP <NAME declares outer group(s)> [ALSO <NAME uses group(p) includes p>] <member*> END
    opens scope s
  SHOW <value>
  LET <NAME declares constant(t)> = <value(t)>

statements return
  RETURN <value(t)>
    given result(t)

statements member
  MEMBER <NAME declares member>

expression value(type)
  NUMBER -> number
  TEXT -> text
  "[" "]" -> list of _
  "[" value(t) "]" -> list of t
  "-" value(number) -> number
  NAME uses parameter(t) -> t
  "$" NAME uses constant(t) -> t
  NAME uses group(s) "." NAME uses member in s -> number
  NAME calls function(t) "(" argument ("," argument)* ")" -> t

expression argument
  value(t) fills parameter(t)
"""


def grammar(files, visibility=PUBLIC):
    return _GRAMMAR.format(files=files, visibility=visibility)


def settle(workspace):
    while not workspace.is_settled:
        workspace.work()


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
