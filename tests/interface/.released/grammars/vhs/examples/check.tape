# Shows kwls finding a misspelt keyword.
Output check.gif
Require kwls

Set Shell bash
Set FontSize 20
Set Width 900
Set Height 400
Set TypingSpeed 40ms

Hide
Type "echo 'WRTE 1' > a.kw; clear" Enter
Show

Type "kwls check a.kw" Sleep 500ms Enter
Wait+Screen@5s /checked 1 file/
Sleep 3s
