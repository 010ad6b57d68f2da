"""From text to tokens: the lexer, and what a grammar can tell it."""
