"""Says which token a word was read as, where that is why it doesn't fit."""

import re
from collections.abc import Collection
from functools import lru_cache

from kwls.grammar.language import Language
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.lexing.tokens import TokenKind, expand_categories, literal_text
from kwls.text.wording import quote

_LONGEST_WORD = 100
_INSIDE_WORD = re.compile(r"\w\w")


def misreading(language: Language, tokens: Tokens, index: int, expected: Collection[str]) -> str:
    """What to add to "found ...", if anything. `expected` is in the words of a message."""
    kind, text = tokens.kinds[index], tokens.texts[index]
    if any(
        _matches(each, text) and _is_wanted(language, each, expected) for each in _later_than(language, kind)
    ):
        if literal_text(kind) is not None:
            return ", which is a reserved word" if text[0].isalnum() else ", which is reserved"
        called = language.describe(kind)
        # "expected a number, found 1, which is read as a number" would explain nothing.
        return "" if called in expected else f", which is read as {called}"
    if index and tokens.end(index - 1) == tokens.starts[index]:
        kind, start = tokens.kinds[index - 1], tokens.texts[index - 1]
        is_cut = literal_text(kind) is None and _INSIDE_WORD.match(start[-1:] + text)
        if is_cut and any(_matches(each, start + text) for each in _later_than(language, kind)):
            return f"; the {quote(start)} of {quote(start + text)} is read as {language.describe(kind)}"
    return ""


def _later_than(language: Language, kind: str) -> list[TokenKind]:
    """The tokens from which this kind can take a text away."""
    tokens = [each for each in language.lexer.kinds if each.pattern and not each.local]
    if literal_text(kind) is not None:
        return tokens
    names = [each.name for each in tokens]
    return tokens[names.index(kind) + 1 :] if kind in names else []


def _is_wanted(language: Language, token: TokenKind, expected: Collection[str]) -> bool:
    """By itself, or as the start of a hole or a class of expression."""
    if token.called in expected:
        return True
    named = (each for each in language.vocabulary.classes.values() if each.called in expected)
    holes = (each for each in language.holes if each.called in expected)
    return any(token.name in each.first for each in holes) or any(token.name in each.first for each in named)


def _matches(token: TokenKind, text: str) -> bool:
    return len(text) <= _LONGEST_WORD and _compiled(token.pattern, text.isascii()).fullmatch(text) is not None


@lru_cache(maxsize=256)
def _compiled(pattern: str, ascii_only: bool) -> re.Pattern[str]:
    return re.compile(expand_categories(pattern, ascii_only=ascii_only))
