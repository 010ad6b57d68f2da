"""Lines, which are the text, and chunks, which are the units of analysis."""

from enum import Enum, auto
from typing import NamedTuple

from kwls.analysis.model.ordering import Key
from kwls.grammar.lexing.lexer import Lexer
from kwls_parsers.keywords import Frame


class Content(Enum):
    """What a line holds."""

    BLANK = auto()
    COMMENT = auto()
    """And nothing else. A blank line in a block comment counts."""
    CODE = auto()
    RAW = auto()
    """It is a line of a raw block, or it starts inside a token. Its blanks belong to the program."""


class Line:
    """A line of text, which keeps its identity while it is typed in.

    `content` is None in a language whose every line is a chunk. `SourceFile.content_of` always tells.
    """

    __slots__ = ("content", "key", "text")

    def __init__(self, key: Key, text: str) -> None:
        self.key = key
        self.text = text
        self.content: Content | None = None


class RawBlock(NamedTuple):
    """The token at offset `opener` has the chunk's lines from `first` up to `closer`, counted from 0."""

    opener: int
    first: int
    closer: int


class Unclosed(NamedTuple):
    """A bracket, comment or text that is never closed. Its opener goes from `start` to `end`.

    A syntax error from the offset `excuses_from` on only follows from this one. `closer` may be empty.
    """

    start: int
    end: int
    called: str
    closer: str
    excuses_from: int


class Shape(NamedTuple):
    """How a chunk's text comes from its lines, and how to lex it.

    `starts` has the offset of each line but the first. A line that adds nothing to the text has the offset
    of the next that does, or one past the end.
    """

    lexer: Lexer
    starts: tuple[int, ...] = ()
    raw_blocks: tuple[RawBlock, ...] = ()
    unclosed: Unclosed | None = None


class Chunk:
    """The text between two places where the parser can stop and resume: about one statement.

    It is made of whole lines, from `line` on, and places in a chunk are offsets into its `text`. That lacks
    continuation signs and raw blocks. `entry` is the parser's stack before it, or None until the parser gets
    here. Whatever else is known of a chunk is kept by the stage that found it, in a table with chunks for
    keys.
    """

    __slots__ = ("entry", "key", "line", "shape", "text")

    def __init__(self, key: Key, line: Line, text: str, shape: Shape) -> None:
        self.key = key
        self.line = line
        self.text = text
        self.shape = shape
        self.entry: Frame | None = None

    @property
    def lexer(self) -> Lexer:
        return self.shape.lexer
