"""A small valid program in each bundled language."""

SAMPLES = {
    "main.kw": """\
# Go on.
DEFINE STEP <count: number> TIMES <body: statements> DONE
  DO body
VAR all IS list of text
STEP 2 * (1 + 1) TIMES
  PUT "😀" IN all[1]
  CASE not true or false PASS
  ELSE WHILE 1 < 2 BEGIN
    WRITE all
  END
DONE
""",
    "main.abc": """\
HOW TO PUSH item ON stack:
  PUT item IN stack[#stack]
  SELECT:
    item > 1 AND item < 9: QUIT
    ELSE: READ line RAW

PUT {} IN pile
IF SOME x IN pile HAS x = 1:
  PUSH abs 1 ON pile
WRITE "😀`pile`" /
""",
    "main.bas": """\
10 DEF FNA(X) = SIN(X)
20 FOR I = 1 TO 9 STEP 2
30 IF I > FNA(1) THEN 50
40 PRINT TAB(I); "A"
50 NEXT I
60 ON I GO TO 70
70 END
""",
    "main.tape": """\
Set CursorBlink true
Set Width 80 Hide
Type@5ms "😀" # Smile.
Enter 2 Sleep 1 s
Wait+Line /x/
Down @ 1 s 3
""",
}
