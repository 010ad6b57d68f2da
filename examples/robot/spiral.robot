IMPORT "loops.robot"

DEFINE CORNER <side: number>
  REPEAT 2 TIMES
    MOVE side
    TURN RIGHT
  AGAIN

VAR side IS number
PUT 2 IN side
REPEAT 3 TIMES
  CORNER side
  PUT side + 2 IN side
AGAIN
WRITE "a spiral:"
