"""Where a line may end, and which way a word takes: each case once went wrong, or is of the same kind."""

import pytest

from tests.grammar.grammars import review, run

N = "token N /[0-9]+/\n"
TOKEN, END = "unexpected-token", "unexpected-end"
MORE = "statements more\n  AND <N>\n"
SEVERAL = N + 'token NAME /[a-z]+/\nlayout several ":"\nstatements s\n  PRINT <N>\n  <NAME> = <N>\n'
RUNS = SEVERAL + "  IF <N> THEN <s+> [ELSE <s+>] <newline>\n"
REST = 'comment "#"\ntoken REST /.+/ local\nstatements s\n'
TITLES = (
    N + "token TITLE /^\\S.*/ local\nstatements case\n  <TITLE> <step*>\nstatements step\n  PASS\n  GO <N>\n"
)
LOCALS = "token LONG /ab/ local\ntoken SHORT /a/ local\nstatements s\n"

CASES = {
    "a hole before a statement hole ends with its line": (
        N + "statements s\n  SAY <N*> [<more>]\n" + MORE,
        "SAY 1\n‸2\nSAY 1 2\nAND 3",
        TOKEN,
    ),
    "so does a keyword": (
        "statements s\n  PASS\n  DO [ONCE] <s>\n",
        "DO\n‸ONCE PASS\nDO ONCE\nPASS",
        TOKEN,
    ),
    "also at a separator": (
        N + 'layout several ";"\nstatements s\n  SAY <N*> [<more>]\n' + MORE,
        "SAY 1; ‸2",
        TOKEN,
    ),
    "also before a block": (
        N + "layout indent\nstatements s\n  SAY <N*> [<indent> <s+> <dedent>]\n",
        "SAY 1\n  SAY\nSAY 1\n‸2",
        TOKEN,
    ),
    "what follows a run may start a line": (N + "statements s\n  DO [ONCE] <s*> UNTIL <N>\n", "DO\nUNTIL 1"),
    "a statement with no keyword needs the separator": (SEVERAL, "PRINT 1 ‸x = 2\nPRINT 1: x = 2", TOKEN),
    "in a block too": (SEVERAL + "  DO <s*> END\n", "DO x = 1 ‸y = 2: END", TOKEN),
    "an empty hole before <newline>": (
        N + "statements s\n  B <xs> <newline> <s*> END\nexpression xs\n  N*\n",
        "B\nEND",
    ),
    "a statement before <newline>": (
        "statements s\n  PASS\n  TRY <s> <newline> <s*> END\n",
        "TRY PASS\nPASS\nEND",
    ),
    "a local token goes before a comment": (REST + "  C <REST> <newline> END\n", "C #x\nEND"),
    "also in an optional hole": (
        "names v\n" + REST + "  C [<REST declares v>] <newline> END\n",
        "C #x\nEND\nC ‸#x\nEND",
        "duplicate-name",
    ),
    "and what follows it is read": (
        'comment "#"\ntoken HEX /#[0-9]+/ local\nstatements s\n  C [<HEX>]\n',
        "C #1 # a comment\nC #1 ‸2",
        TOKEN,
    ),
    "a title goes before the keywords of its steps": (
        TITLES,
        "one\n  PASS\nPASS rate\n  PASS\nGO 5\n  GO ‸x",
        TOKEN,
    ),
    "a keyword gives way to a local token where it doesn't fit": (
        "token PATH /\\S+/ local\nstatements s\n  OPEN (ALL | <PATH>)\n",
        "OPEN ALL\nOPEN ALL.txt\nOPEN ALL ‸b",
        TOKEN,
    ),
    "the first local token that fits": (LOCALS + "  X (<SHORT> | <LONG>)\n", "X ab\nX a\nX ab‸c", TOKEN),
    "in either order": (LOCALS + "  X (<LONG> | <SHORT>)\n", "X ab\nX a\nX ab‸c", TOKEN),
    "a run ends with its line": (RUNS, "IF 1 THEN x = 1: y = 2 ELSE PRINT 1: PRINT 2\n‸ELSE PRINT 1", TOKEN),
    "and so do all the runs of that line": (RUNS, "IF 1 THEN IF 2 THEN x = 1\n‸ELSE PRINT 1", TOKEN),
    "and statements in them that could go on": (
        RUNS + "  TRY <s> [CATCH <s>]\n",
        "IF 1 THEN TRY x = 1\n‸CATCH x = 2",
        TOKEN,
    ),
    "it starts on that line too": (RUNS, "IF 1 THEN‸\nPRINT 1", END),
    "without a separator it is one statement": (
        N + "statements s\n  PASS\n  IF <N> THEN <s+> <newline>\n  DO <s*> END\n",
        "DO\nIF 1 THEN PASS\nEND",
    ),
    "a continuation sign in a comment does nothing": (
        N + 'comment "#"\nlayout continuation "\\"\nstatements s\n  SAY <N>\n',
        "SAY 1 # \\\n‸2\n# \\\nSAY \\ # why\n 1",
        TOKEN,
    ),
    "but in a local token it goes on": ('layout continuation "\\"\n' + REST + "  C <REST>\n", "C a # \\\nb"),
    "each line of a statement has the width": (
        N + 'layout continuation "\\" width 8\nstatements s\n  SAY <N+>\n',
        "SAY 1 \\\n2 3 4 5 ‸6",
        "line-too-long",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_programs(name):
    run(*CASES[name])


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("‸.macro", 'warning bad-grammar: write ".macro" for one'),
        ("‸!go <N>", 'warning bad-grammar: write "!go" for one'),
        ("‸Feature: <N>", 'warning bad-grammar: write "Feature:" for one'),
        ("GO ‸=> <N>", 'error bad-grammar: write "=>"'),
        ("GO ‸-> <N>", 'error bad-grammar: write "->"'),
        ("GO ‸<- <N>", 'error bad-grammar: write "<-"'),
        ("GO ‸<= <N>", 'error bad-grammar: write "<="'),
        ("GO ‸>= <N>", 'error bad-grammar: write ">="'),
    ],
)
def test_a_keyword_that_needs_quotes_says_so_and_has_a_fix(items, expected):
    (found,) = review(f"token N /[0-9]+/\nstatements s\n  STOP <N>\n  {items}\n", expected)
    assert [fix.edits[0].text for fix in found.fixes()] == ['"' + items.split("‸")[1].split()[0] + '"']
