"""A valid program in each bundled language, and slips in it."""

import re

SAMPLES = {
    "a.kw": """VAR total IS number
DEFINE REPEAT <count: number> TIMES <body: statement>
  WHILE count > 0 DO body
BEGIN  # sum up
  PUT (total + 1) * [2, 3][1] IN total
  CASE total = 1
    WRITE "one"  # rare
  ELSE REPEAT 2 TIMES PASS
END
""",
    "a.abc": """HOW TO SHOW items UNDER title:
   FOR item1 IN items: WRITE title, item1 /

HOW TO RETURN twice n:
   \\ by cases
   SELECT:
      n < 0: RETURN -n
      ELSE:
         RETURN (n + n) * 1

PUT {1; twice 2} IN list
SHOW list UNDER "a `list[1]` b"
""",
    "a.bas": """10 DIM A(5)
20 FOR I=1 TO 5 STEP 2
30 LET A(I)=(I+1)*2
40 IF I>3 THEN 60
50 PRINT "I IS";I,A(I)
60 NEXT I
70 REM  THE END
80 END
""",
    "a.tape": """Output demo.gif
Set FontSize 20  # large
Type@500ms "ls" Enter
Ctrl+Alt+C
Wait+Screen /done/
Sleep 2s
""",
}


def mutations(text, chance, count):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(count):
        place = chance.randrange(len(pieces))
        piece = pieces[place]
        slips = [
            "",
            "",
            piece[:-1],
            piece + piece[-1],
            chance.choice(pieces),
            f"{piece} {chance.choice(pieces)}",
        ]
        slips.append(piece.translate(str.maketrans('EOeo "', "\u0415\u041e\u0435\u043e\u00a0\u201d")))
        yield "".join([*pieces[:place], chance.choice(slips), *pieces[place + 1 :]])
