"""Finds the end of a comment, text or raw block that has begun."""

import re
from functools import lru_cache
from typing import NamedTuple

from kwls.grammar.lexing.signs import Enclosure, Fragment, Sign, either_sign
from kwls.grammar.lexing.tokens import Quoting, expand_categories

MAX_DEPTH = 100
"""A comment that is nested more deeply counts as never closed. That keeps the search for closers linear."""


class Open(NamedTuple):
    """Something that has begun and not ended.

    `marks` finds what matters inside it: a `closer`, a nested `opener`, or else an escape.
    `tags` are the texts that its closer must repeat. `closer` is what to tell the user to write, if known.
    """

    marks: re.Pattern[str]
    closer: str
    enclosure: Enclosure | None = None
    tags: tuple[str, ...] = ()
    depth: int = 1

    def follow(self, text: str, at: int = 0) -> "int | Open":
        """The offset after its closer, or else what is open at the end of the text."""
        depth = self.depth
        while at <= len(text):
            end = line_end(text, at)
            for mark in self.marks.finditer(text, at, end):
                depth += (mark.lastgroup == "opener") - (mark.lastgroup == "closer")
                if not depth:
                    return mark.end()
                if depth > MAX_DEPTH:
                    return self._replace(depth=depth)
            at = end + 1
        return self if depth == self.depth else self._replace(depth=depth)


class Opening(NamedTuple):
    """The opener of what is still `open` at the end of a text. `kind` is that of a token, or COMMENT."""

    start: int
    end: int
    kind: str
    open: Open


def line_end(text: str, at: int) -> int:
    end = text.find("\n", at)
    return len(text) if end < 0 else end


@lru_cache(maxsize=1024)
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(expand_categories(pattern, ascii_only=False), re.MULTILINE)


def opened_by(enclosure: Enclosure, text: str, at: int) -> Open:
    """There must be an opener at this offset."""
    texts: dict[Fragment, str] = {}
    if enclosure.tags:
        matches = (
            _with_tags(enclosure, sign).match(text, at, line_end(text, at)) for sign in enclosure.openers
        )
        texts = dict(zip(enclosure.tags, _tags_of(enclosure, next(filter(None, matches))), strict=True))
    closer = either_sign(enclosure.closers, texts)
    marks = f"(?P<closer>^(?:{closer})$)" if enclosure.of_lines else f"(?P<closer>{closer})"
    if enclosure.is_nested:
        marks += f"|(?P<opener>{either_sign(enclosure.openers, texts)})"
    shown = enclosure.closers[0].text or (" ".join(texts.values()) if enclosure.of_lines else "")
    return Open(compiled(marks), shown, enclosure, tuple(texts.values()))


def opened_by_quote(quoting: Quoting, quote: str) -> Open:
    skipped = [*filter(None, (quoting.escape, re.escape(quote * 2) * quoting.doubled))]
    return Open(compiled("|".join([*skipped, f"(?P<closer>{re.escape(quote)})"])), quote)


def _tags_of(enclosure: Enclosure, match: re.Match[str]) -> tuple[str, ...]:
    groups = match.groupdict()
    return tuple(groups.get(f"tag{number}") or "" for number in range(len(enclosure.tags)))


@lru_cache(maxsize=256)
def _with_tags(enclosure: Enclosure, sign: Sign) -> re.Pattern[str]:
    """With a group round each tag."""
    names = {fragment: f"tag{number}" for number, fragment in enumerate(enclosure.tags)}
    met: set[Fragment] = set()

    def capture(fragment: Fragment) -> str | None:
        if fragment not in names or fragment.sign is None:
            return None
        if fragment in met:
            return f"(?P={names[fragment]})"
        met.add(fragment)
        return f"(?P<{names[fragment]}>{fragment.sign.pattern})"

    return compiled(sign.expand(capture))
