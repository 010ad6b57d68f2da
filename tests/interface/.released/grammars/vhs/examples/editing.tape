# Mends a line at the prompt, and saves a picture of the result.
Output media/editing.webm
Set Theme { "background": "#1d2021", "foreground": "#e8e0c8" }
Set CursorBlink false
Set LoopOffset 10%
Env GREETING "good morning"

Type@80ms 'ecko $GREETING'
Ctrl+A
Right@200ms 3
Backspace
Type h
Ctrl+E Enter
Wait
Screenshot media/editing.png
