"""Lines, which are the text, and chunks, which are the units of analysis."""

from typing import Final, NamedTuple

from kwls.analysis.model.ordering import Key
from kwls_parsers.keywords import Frame


class LexerState(NamedTuple):
    """What the lexer carries over from the line before."""

    is_continued: bool = False
    """The line before it ends in the layout's continuation sign."""


AT_REST: Final = LexerState()
"""Nothing is left open. A line in this state starts a chunk, and one in any other continues it."""


class Line:
    """A line of text, which keeps its identity while it is typed in. `state` is the lexer's at its start."""

    __slots__ = ("key", "state", "text")

    def __init__(self, key: Key, text: str) -> None:
        self.key = key
        self.text = text
        self.state = AT_REST


class Chunk:
    """The text between two places where the parser can stop and resume: about one statement.

    It starts on `line`. In its `text`, a line break is one blank, and places in a chunk are offsets into
    that text. `entry` is the parser's stack before it, or None until the parser gets here. Whatever else is
    known of a chunk is kept by the stage that found it, in a table with chunks for keys.
    """

    __slots__ = ("entry", "key", "line", "text")

    def __init__(self, key: Key, line: Line, text: str) -> None:
        self.key = key
        self.line = line
        self.text = text
        self.entry: Frame | None = None
