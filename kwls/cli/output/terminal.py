"""What every command needs to talk to its user."""

import os
import sys
import unicodedata
from enum import IntEnum
from typing import IO, Any

import click


class Status(IntEnum):
    OK = 0
    ERRORS = 1
    FAILED = 2
    INTERRUPTED = 130


class Failure(click.ClickException):
    """The command can't do its work. The message says why, and `details` are lines to show below it."""

    exit_code = Status.FAILED

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details

    def show(self, file: IO[Any] | None = None) -> None:
        tell(self.message)
        for line in self.details.splitlines():
            print(f"  {visible(line)}", file=sys.stderr, flush=True)


def tell(message: str) -> None:
    """Say something about the run itself, which is no part of the output."""
    print(f"kwls: {visible(message)}", file=sys.stderr, flush=True)


def visible(text: str) -> str:
    """Write as escapes the characters that a terminal would obey or hide, line breaks too."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable() or unicodedata.category(character) == "Zs":
        return character
    if "\udc80" <= character <= "\udcff":
        # This is how Python holds a byte of a file name that isn't UTF-8.
        return f"\\x{ord(character) & 0xFF:02x}"
    return character.encode("unicode_escape").decode()


def is_terminal(stream: IO[str]) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def wants_colour(stream: IO[str]) -> bool:
    return not os.environ.get("NO_COLOR") and (bool(os.environ.get("FORCE_COLOR")) or is_terminal(stream))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
