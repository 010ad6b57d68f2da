from tests.editors.vscode.workbench import ROOT

KWLS = ROOT / "dist/kwls.vsix"
TURTLE = """kwls 1
language turtle
files "*.turtle"
comment ";"

token KEYWORD /[A-Z]+/ keyword
token NUMBER  /[0-9]+/ number

program <command*>

statements command
  ## Move the pen forward.
  FORWARD <steps: NUMBER>
  REPEAT <times: NUMBER> <body: command*> END
"""
SQUARE = "; A square.\nREPEAT 4\n  FORWARD 100\n  TURN 90\nEND\n"
PROBED = {
    "lib.kw": "EXTERN SLEEP <minutes: number>\n",
    "probed.kw": """IMPORT "lib.kw"
DEFINE NAP <hours: number> UNTIL <alarm: text>
  BEGIN
SLEEP   hours*60
    WRITE alarm
  END
NAP 1 UNTIL "😀"
WRTE 1
EXTERN NAP
""",
}
