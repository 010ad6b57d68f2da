"""Programs that grow in one direction. Each is a function from a size to the text of a file of that name."""


def joined(piece, size, separator=""):
    return separator.join(piece.format(number) for number in range(size))


def nested(opener, middle, closer, size):
    return opener * size + middle + closer * size


def indented(heading, size):
    return "".join("  " * depth + heading + "\n" for depth in range(size)) + "  " * size


def numbered(*lines):
    return "".join(f"{number} {line}\n" for number, line in enumerate([*lines, "END"], 1))


LONG_LINES = {
    "sum.kw": lambda size: "VAR x IS number\nWRITE x" + " + x" * size,
    "list.kw": lambda size: "WRITE [1" + ", 2" * size + "]",
    "text.kw": lambda size: 'WRITE "' + 'ab\\"' * size + '"',
    "statements.kw": lambda size: "WHILE true " * size + "PASS",
    "pattern.kw": lambda size: "EXTERN GO" + joined(" <x{0}: number> K{0}", size),
    "use.kw": lambda size: f"EXTERN GO{joined(' <x{0}: number> K{0}', size)}\nGO{joined(' 1 K{0}', size)}",
    "sum.abc": lambda size: "PUT 1 IN x\nWRITE x" + " + x" * size,
    "list.abc": lambda size: "WRITE {1" + "; 2" * size + "}",
    "text.abc": lambda size: 'WRITE "' + "a`1`" * size + '"',
    "targets.abc": lambda size: "PUT min {} IN " + joined("x{0}", size, ", "),
    "test.abc": lambda size: "CHECK 1 < 2" + " AND 1 < 2" * size,
    "statements.abc": lambda size: "IF 1 = 1: " * (size // 2) + "PASS",
    "pattern.abc": lambda size: "HOW TO GO" + joined(" x{0} K{0}", size) + ": PASS",
    "statements.tape": lambda size: 'Type "a" Enter Ctrl+C Output a/b Sleep 1s ' * (size // 4),
    "texts.tape": lambda size: "Type" + ' "a"' * size,
    "theme.tape": lambda size: "Set Theme {" + '"a": 1, ' * size + "}",
}
FAULTY_LINES = {
    "undefined.kw": lambda size: "WRITE x" + joined(" + y{0}", size),
    "mismatches.kw": lambda size: "WRITE [1" + ', "a"' * size + "]",
    "unfinished.kw": lambda size: "WRITE 1" + " + 1" * size + " +",
    "strays.kw": lambda size: "WRITE " + "? \u201c " * size,
    "slips.kw": lambda size: "WHIL true " * size,
    "keywords.kw": lambda size: "PUT IN END " * size,
    "undefined.abc": lambda size: "WRITE x" + joined(", y{0}", size),
    "unfinished.abc": lambda size: "WRITE 1" + " + 1" * size + " +",
    "keywords.abc": lambda size: "PUT IN IF : " * size,
    "sum.bas": lambda size: numbered("PRINT A" + " + A" * size),
    "list.bas": lambda size: numbered("DATA A" + ", B" * size),
    "text.bas": lambda size: numbered("REM " + "A B " * size),
    "targets.bas": lambda size: numbered("ON A GOTO 1" + ", 77" * size),
    "keywords.bas": lambda size: numbered("IF THEN GOTO " * size),
    "keywords.tape": lambda size: "Set Ctrl+ Wait / Typ " * (size // 2),
    "themes.tape": lambda size: "Set Theme { " * size,
}
DEEP = {
    "blocks.kw": lambda size: "VAR x IS number\n" + nested("BEGIN\n", "WRITE x\n", "END\n", size),
    "uses.kw": lambda size: "VAR x IS number\n" + nested("BEGIN\nWRITE x\n", "", "END\n", size),
    "hiding.kw": lambda size: nested("BEGIN\nVAR x IS number\nWRITE x\n", "", "END\n", size),
    "brackets.kw": lambda size: "WRITE " + nested("(", "1", ")", size),
    "lists.kw": lambda size: "WRITE " + nested("[", "1", "]", size),
    "signs.kw": lambda size: "WRITE " + "- " * size + "1",
    "types.kw": lambda size: f"VAR x IS {'list of ' * size}number\nPUT {nested('[', '1', ']', size)} IN x",
    "holes.kw": lambda size: f"EXTERN GO <x: {'list of ' * size}number>\nGO {nested('[', '1', ']', size)}",
    "blocks.abc": lambda size: indented("IF 1 = 1:", size) + "PASS\nPASS",
    "brackets.abc": lambda size: "WRITE " + nested("(", "1", ")", size),
    "targets.abc": lambda size: "PUT 1 IN " + nested("(", "x", ")", size),
    "tests.abc": lambda size: "CHECK " + nested("(NOT ", "1 = 1", ")", size),
    "functions.abc": lambda size: "WRITE " + "abs " * size + "1",
    "interpolation.abc": lambda size: "WRITE " + nested('"a`', "1", '`b"', size),
}
FAULTY_DEEP = {
    "unclosed.kw": lambda size: "BEGIN\n" * size,
    "brackets.kw": lambda size: "WRITE " + "(" * size,
    "types.kw": lambda size: f"VAR x IS {'list of ' * size}text\nPUT {nested('[', '1', ']', size)} IN x",
    "slips.kw": lambda size: nested("BEGIN\n", "WRIT 1\n" * size, "END\n", size),
    "misplaced.kw": lambda size: nested("BEGIN\n", "EXTERN GO\n" * size, "END\n", size),
    "blocks.abc": lambda size: indented("IF 1 =:", size) + "PASS\nPASS",
    "brackets.abc": lambda size: "WRITE " + "(" * size,
    "loops.bas": lambda size: numbered(*["FOR I = 1 TO 2"] * size, *["NEXT I"] * size),
    "brackets.bas": lambda size: numbered("PRINT " + nested("(", "1", ")", size)),
}
MANY_LINES = {
    "slips.kw": lambda size: joined("EXTERN GO{0:03}X\n", size) + joined("GO{0:03}Y\n", size),
    "names.kw": lambda size: joined("VAR x{0}a IS number\nWRITE x{0}b\n", size),
    "clashes.kw": lambda size: "EXTERN GO\nGO\n" * size,
    "duplicates.kw": lambda size: "VAR x IS number\n" * size,
    "slips.abc": lambda size: joined("HOW TO GO{0:03}X: PASS\n", size) + joined("GO{0:03}Y\n", size),
    "phrases.abc": lambda size: joined("HOW TO GO K{0}: PASS\n", size) + joined("GO J{0}\n", size),
    "bindings.abc": lambda size: "PUT 1 IN x\n" * size,
    "blanks.bas": lambda size: "\n" * size * 5 + "1 GOTO 2",
}
# In the languages of tests/analysis/layouts.py.
OVER_LINES = {
    "sum.braces": lambda size: "show 1" + "\n + 1" * size + ";",
    "tokens.braces": lambda size: "var\nx\n=\n1\n;\n" + "x\n=\nx\n;\n" * size,
    "one-line.braces": lambda size: "var x = 1;" + " x = x; /* */" * size,
    "comment.braces": lambda size: "show\n/*\n" + "a b\n" * size + "*/ 1;",
    "comments.braces": lambda size: "show 1;\n" + "// a\n\n" * size,
    "text.braces": lambda size: 'show "' + "a ${1}\n" * size + '";',
    "brackets.wraps": lambda size: "SHOW (\n" + "1 (2) # a\n" * size + ")",
    "signs.wraps": lambda size: "SHOW 1 \\\n" + ', "#" \\\n' * size * 10 + ", 1",
    "words.shell": lambda size: "FROM a\nRUN " + 'a$b"c d" \\\n' * size + "a",
    "word.shell": lambda size: "FROM a\nSET a " + "/$b" * size,
    "blocks.shell": lambda size: "FROM a\nRUN" + " <<A" * size + "\nx\nA" * size,
    "runs.rows": lambda size: "IF 1 THEN " + "x = 1: " * size + "END",
    "cells.cells": lambda size: "A\n  Log Many" + "  a b\n  ..." * size,
}
NEVER_CLOSED = {
    "comments.braces": lambda size: "/* a\n" * size * 4,
    "texts.braces": lambda size: 'show "a;\n' + 'show "b";\n' * size * 4,
    "prose.braces": lambda size: "/*\n" + "a b c\n" * size,
    "garbage.braces": lambda size: "} ) = if ; 1 1\n" * size,
    "brackets.wraps": lambda size: "SHOW (1\n" * size * 4,
    "blocks.shell": lambda size: "FROM a\n" + joined("RUN <<{0:08b}\n", size).translate({48: "A", 49: "B"}),
}
AMBIGUOUS = {
    "quotients.abc": lambda size: "WRITE 1" + " / 1" * size,
    "names.abc": lambda size: "WRITE" + " a" * size,
}
