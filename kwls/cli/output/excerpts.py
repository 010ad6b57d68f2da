"""A line of source, cut to size, with carets under a part of it."""

from typing import NamedTuple

from kwls.cli.output.terminal import visible

_LONGEST = 120
_CONTEXT = 40
_CUT = "..."
_TAB = "    "


class Excerpt(NamedTuple):
    before: str
    marked: str
    after: str


def excerpt(line: str, start: int, end: int) -> Excerpt | None:
    """None for a blank line."""
    if not line or line.isspace():
        return None
    if len(line) <= _LONGEST:
        return Excerpt(line[:start], line[start:end], line[end:].rstrip())
    before = line[:start] if start <= _CONTEXT + len(_CUT) else _CUT + line[start - _CONTEXT : start]
    marked = line[start:end]
    if len(marked) > _CONTEXT + len(_CUT):
        marked = marked[: _CONTEXT // 2] + _CUT + marked[-_CONTEXT // 2 :]
    after = line[end:] if len(line) - end <= _CONTEXT + len(_CUT) else line[end : end + _CONTEXT] + _CUT
    return Excerpt(before, marked, after.rstrip())


def draw(excerpt: Excerpt, encoding: str) -> tuple[str, str]:
    """The text and its carets. What the console can't show is escaped first, since that makes it wider."""
    before, marked, after = (
        visible(part.replace("\t", _TAB)).encode(encoding, "backslashreplace").decode(encoding)
        for part in excerpt
    )
    return before + marked + after, " " * _width(before) + "^" * max(_width(marked), 1)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    # Most runs never need its tables.
    from wcwidth import wcswidth

    return wcswidth(text)
