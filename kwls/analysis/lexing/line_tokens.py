"""The tokens of a text whose surroundings are not known yet."""

from collections.abc import Callable
from re import escape

from kwls.grammar.language import Language
from kwls.grammar.lexing.enclosures import compiled
from kwls.grammar.lexing.lexer import Lexer, LexerState
from kwls.grammar.lexing.token_lists import Tokens

_MOST_REMEMBERED = 5_000
_LONGEST_REMEMBERED = 500

ParseAlone = Callable[[Lexer, str], Tokens]
"""Gives the tokens that the parser ends up with if it takes a text for any statement."""


class LineTokens:
    """A local token may hide an opener, or be one. Where that matters, the parser is asked."""

    def __init__(self, language: Language, parse_alone: ParseAlone) -> None:
        layout, lexicon = language.layout, language.lexer.lexicon
        enclosures = [*lexicon.block_comments, *filter(None, (kind.enclosure for kind in lexicon.kinds))]
        quotes = [
            quote
            for kind in lexicon.kinds
            if kind.quoting and kind.is_multiline
            for quote in kind.quoting.quotes
        ]
        openers = [*(each.opener for each in enclosures), *map(escape, quotes)]
        closers = [each.any_closer for each in enclosures]
        self.may_enclose = compiled(_any([*openers, *closers])).search
        """Finds the texts that may open or close something that spans lines, other than brackets."""
        comments = [each.sign.pattern for each in lexicon.line_comments if not each.is_first]
        self.may_hide_sign = compiled(_any([*openers, *comments])).search
        words = [*layout.brackets, *layout.brackets.values(), *layout.wraps_after]
        spelt = language.mention_of(words)
        matters = [*openers, *comments * bool(layout.continuation), f"(?i:{spelt.pattern})"]
        triggers = {kind for fragment in lexicon.fragments for kind in fragment.after}
        is_always = any(kind.local and kind.name in triggers for kind in lexicon.kinds)
        is_always |= layout.is_free and any(hole.is_tight for hole in language.holes)
        has_own_tokens = any(hole.is_relexed for hole in language.holes)
        self._needs_parser = compiled(_any(["" if is_always else _any(matters)] * has_own_tokens)).search
        self.parse_alone = parse_alone
        self._known: dict[tuple[LexerState, str], Tokens] = {}

    def read(self, lexer: Lexer, text: str) -> Tokens:
        """The result must not be changed."""
        tokens = self._known.get((lexer.state, text))
        if tokens is None:
            tokens = lexer.scan(text)
            if len(tokens) and self._needs_parser(text):
                tokens = self.parse_alone(lexer, text)
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            if len(text) <= _LONGEST_REMEMBERED:
                self._known[lexer.state, text] = tokens
        return tokens


def _any(patterns: list[str]) -> str:
    return "|".join(f"(?:{pattern})" for pattern in patterns) or "(?!)"
