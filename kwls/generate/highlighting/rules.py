"""Rules for a highlighter: at each place, the first that matches wins.

Patterns are in Python's notation. A `style` is one of a grammar's highlight classes, or None for plain text.
Each rule has a `start`, which is a pattern for where it applies.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from attrs import frozen

from kwls.grammar.language import Language

BRACKETS = {"(": ")", "[": "]", "{": "}"}
QUOTES = "\"'`"
BLANK = r"[ \t]"


@frozen
class Match:
    start: str
    style: str | None


@frozen
class Inset:
    """An expression in a text. `brackets` are those that must pair up in it before it can end."""

    start: str
    end: str
    brackets: tuple[str, str] | None


@frozen
class Joint:
    """From a continuation sign to the line that goes on. It carries what it stands in past the line's end."""

    start: str
    end: str
    comments: tuple[Match, ...]


@frozen
class Quoted:
    """Unless it `is_multiline`, it ends with a line that has no `joint`."""

    start: str
    end: str
    escape: str | None
    inset: Inset | None
    style: str | None
    is_multiline: bool
    joint: Joint | None


class Bounds(NamedTuple):
    """`end` may refer to the tags that `start` captures."""

    start: str
    end: str


@frozen
class Enclosed:
    """A block comment, or a token that goes on to its closer. It has `bounds` for each way to open it."""

    start: str
    bounds: tuple[Bounds, ...]
    style: str | None
    is_nested: bool


class Block(NamedTuple):
    """Like `Bounds`, for the lines of a raw block."""

    start: str
    end: str
    style: str | None


@frozen
class RawBlock:
    """An opener with its lines. On the rest of its own line, the rules in `rest` go before the usual ones.

    A highlighter ends last what it began first. So if more openers follow on the line, their blocks are begun
    here too: `later` has the blocks that a second opener may have, then those for a third.
    """

    start: str
    own: Block
    later: tuple[tuple[Block, ...], ...]
    rest: tuple["Rule", ...]


Rule: TypeAlias = Match | Joint | Quoted | Enclosed | RawBlock


def ascii_name(language: Language) -> str:
    """The language's name as editors can take it in a file name, a scope or a command."""
    return re.sub(r"[^A-Za-z0-9_-]", lambda found: f"u{ord(found[0]):04x}", language.name)


def any_of(patterns: Iterable[str]) -> str:
    """One group, which matches nothing if there are no patterns."""
    return f"(?:{'|'.join(dict.fromkeys(patterns)) or '(?!)'})"


def unless(patterns: Iterable[str]) -> str:
    either = "|".join(dict.fromkeys(patterns))
    return either and f"(?!{either})"
