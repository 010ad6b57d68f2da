"""Lines as the Language Server Protocol counts them: only LF, CRLF and CR end one."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from kwls.text.positions import Edit

LINE_BREAK = re.compile(r"\r\n|\r|\n")
TAB_WIDTH = 8


def split_lines(text: str) -> list[str]:
    """A text that ends in a line break has an empty last line."""
    return LINE_BREAK.split(text) if "\r" in text else text.split("\n")


def indentation(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


def indent_width(line: str) -> int:
    return len(indentation(line).expandtabs(TAB_WIDTH))


class Splice(NamedTuple):
    """The lines from `start` up to `stop` give way to `lines`."""

    start: int
    stop: int
    lines: list[str]


def splice_for(edit: Edit, count: int, line_at: Callable[[int], str]) -> Splice:
    """An edit in terms of whole lines. A position past the end of a line or the text means that end."""
    last = count - 1
    start, end = sorted(edit.range)
    before = line_at(last) if start.line > last else line_at(start.line)[: start.column]
    after = "" if end.line > last else line_at(end.line)[end.column :]
    lines = split_lines(edit.text)
    lines[0] = before + lines[0]
    lines[-1] += after
    return Splice(min(start.line, last), min(end.line, last) + 1, lines)


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Apply edits that all refer to `text` as it is. Line breaks outside them stay as they are."""
    breaks = list(LINE_BREAK.finditer(text))
    starts = [0, *(found.end() for found in breaks)]
    ends = [*(found.start() for found in breaks), len(text)]

    def offset(line: int, column: int) -> int:
        return min(starts[line] + column, ends[line]) if line < len(starts) else len(text)

    pieces: list[str] = []
    done = 0
    for (start, end), replacement in sorted(edits, key=lambda edit: edit.range):
        pieces += (text[done : offset(*start)], replacement)
        done = offset(*end)
    return "".join(pieces) + text[done:]
