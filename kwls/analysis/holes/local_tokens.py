"""Lexes the text of a hole again with the tokens that only that hole knows."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from kwls.grammar.statements import Hole, PatternSyntax, Reader
from kwls.grammar.token_lists import Tokens

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker

_FIRST_WINDOW = 16


def _scan(walker: "LineWalker", hole: Hole | None, most: int = -1) -> Tokens:
    gap = walker.tokens.end(walker.position - 1) if walker.position else 0
    return walker.language.lexer.scan(walker.text, gap, hole.local_tokens if hole else (), most)


def starts_here(walker: "LineWalker", hole: Hole) -> bool:
    fresh = _scan(walker, hole, 1)
    return fresh.kinds[0] in hole.first or hole.soft_words.get(fresh.words[0]) in hole.first


@contextmanager
def lexed_for(walker: "LineWalker", hole: Hole) -> Iterator[None]:
    """Only about as much is lexed as the hole takes, so that a line with many such holes stays linear."""
    tokens, start, window = walker.tokens, walker.position, _FIRST_WINDOW
    while len(fresh := _scan(walker, hole, window)) == window and not _ends_within(hole, fresh):
        window *= 2
    is_window = len(fresh) == window
    tokens.replace(start, start if is_window else None, fresh)
    walker.words = tokens.words
    try:
        yield
    finally:
        if walker.broken or not is_window or not _rejoin(walker, start + window):
            tokens.replace(walker.position, None, _scan(walker, walker.broken))


def _ends_within(hole: Hole, fresh: Tokens) -> bool:
    if not isinstance(hole.reads, Reader):
        return not isinstance(hole.reads, PatternSyntax)
    kinds = fresh.kinds_with(hole.soft_words)
    return hole.reads.engines.read(hole.reads.expression.with_any_role(kinds)).stop < len(fresh)


def _rejoin(walker: "LineWalker", old: int) -> bool:
    """Go on with the usual tokens, which begin again at index `old`, if one ends where the hole does."""
    tokens, position = walker.tokens, walker.position
    end = tokens.end(position - 1) if position else 0
    resume = bisect_left(tokens.starts, end, old)
    if (
        resume >= len(tokens)
        or walker.language.lexer.interpolates
        or (resume > old and tokens.end(resume - 1) > end)
    ):
        return False
    tokens.replace(position, resume, Tokens([""], [""], [""], [0]))
    return True
