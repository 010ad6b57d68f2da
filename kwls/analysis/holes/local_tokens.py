"""Lexes the text of a hole again with the tokens that only that hole knows."""

from bisect import bisect_left
from typing import NamedTuple

from kwls.grammar.lexing.lexer import Lexer
from kwls.grammar.statements import Hole, PatternSyntax, Reader
from kwls.grammar.token_lists import Tokens

_FIRST_WINDOW = 16


class LocalLexer(NamedTuple):
    """For a chunk with this text. Its methods change `tokens` in place, from index `position` on."""

    lexer: Lexer
    text: str
    tokens: Tokens

    def starts(self, hole: Hole, position: int) -> bool:
        fresh = self._scan(position, hole, 1)
        return fresh.kinds[0] in hole.first or hole.soft_words.get(fresh.words[0]) in hole.first

    def enter(self, hole: Hole, position: int) -> int | None:
        """Put in the hole's tokens. Gives the index at which the usual ones follow, if they do.

        Only about as much is lexed as the hole takes, so that a chunk with many such holes stays linear.
        """
        window = _FIRST_WINDOW
        while len(fresh := self._scan(position, hole, window)) == window and not _ends_within(hole, fresh):
            window *= 2
        is_window = len(fresh) == window
        self.tokens.replace(position, position if is_window else None, fresh)
        return position + window if is_window else None

    def leave(self, position: int, usual: int | None) -> None:
        """Go back to the usual tokens after a hole. `usual` is what `enter` gave."""
        tokens = self.tokens
        if usual is not None and not self.lexer.interpolates:
            end = self._end_before(position)
            resume = bisect_left(tokens.starts, end, usual)
            # The old tokens will do if one of them ends where the hole does.
            if resume < len(tokens) and (resume == usual or tokens.end(resume - 1) <= end):
                tokens.replace(position, resume, Tokens([""], [""], [""], [0]))
                return
        tokens.replace(position, None, self._scan(position, None))

    def stay(self, hole: Hole, position: int) -> None:
        """Lex all the rest for a hole that has a mistake, so that the message speaks of its own tokens."""
        self.tokens.replace(position, None, self._scan(position, hole))

    def _scan(self, position: int, hole: Hole | None, most: int = -1) -> Tokens:
        return self.lexer.scan(self.text, self._end_before(position), hole.local_tokens if hole else (), most)

    def _end_before(self, position: int) -> int:
        return self.tokens.end(position - 1) if position else 0


def _ends_within(hole: Hole, fresh: Tokens) -> bool:
    if not isinstance(hole.reads, Reader):
        return not isinstance(hole.reads, PatternSyntax)
    kinds = fresh.kinds_with(hole.soft_words)
    return hole.reads.engines.read(hole.reads.expression.with_any_role(kinds)).stop < len(fresh)
