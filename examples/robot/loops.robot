# A control structure that the grammar knows nothing of.
DEFINE REPEAT <times: number> TIMES <body: statements> AGAIN
  WHILE times > 0 BEGIN
    DO body
    PUT times - 1 IN times
  END
