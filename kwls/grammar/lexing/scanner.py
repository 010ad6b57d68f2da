"""One regular expression with a group for each kind of token."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import product

from kwls.grammar.lexing.lexicon import BLANKS, Lexicon
from kwls.grammar.lexing.regexes import analyse
from kwls.grammar.lexing.signs import Enclosure, Mode
from kwls.grammar.lexing.tokens import COMMENT, STRAY, Quoting, TokenKind, expand_categories

_SIGHT = 500
_MOST_REMEMBERED = 16_000
_SEES_SURROUNDINGS = re.compile(r"\(\?[=!<>]|\\[bBAZ]|(?<!\\)\$|(?<![\[\\])\^|[*+?}]\+")
"""Look-arounds, anchors and atomic parts. A false match only costs speed."""


class Scanner:
    """The tokens in `first` go before all else, and never become keywords."""

    def __init__(self, lexicon: Lexicon, first: tuple[TokenKind, ...], mode: Mode, ascii_only: bool) -> None:
        self.lexicon = lexicon
        self._mode = mode
        self._ascii_only = ascii_only
        self.first_names = {kind.name for kind in first}
        usual = [kind for kind in lexicon.kinds if not kind.local and not kind.in_header]
        self._kinds = (*first, *usual)
        self.heads = {kind.piece("head"): kind for kind in self._kinds if kind.interpolation}
        self.interpolations = [kind.interpolation.opener for kind in self._kinds if kind.interpolation]
        blocks = {f"{COMMENT}.{number}": each for number, each in enumerate(lexicon.block_comments)}
        self.enclosures: dict[str, tuple[TokenKind | None, Enclosure]] = {
            **{name: (None, each) for name, each in blocks.items()},
            **{kind.piece("opener"): (kind, each) for kind in self._kinds if (each := kind.enclosed)},
        }
        """By the group of their opener: the kind of token, or None for a comment, and how it ends."""
        self.long_texts = {kind.piece("unclosed"): kind for kind in self._kinds if kind.is_multiline}
        self.may_span = frozenset((*self.enclosures, *self.long_texts))
        """The groups that start what may go on in the next line."""

        tokens = [choice for kind in usual for choice in self.choices(kind)]
        early, late = self._place_literals(tokens)
        signs = [each.sign.pattern for each in lexicon.line_comments if not each.is_first]
        openers = sorted(
            blocks.items(), key=lambda pair: -max(len(each.text or "") for each in pair[1].openers)
        )
        choices = [choice for kind in first for choice in self.choices(kind)]
        choices += [(name, self._expanded(each.opener)) for name, each in openers]
        choices += [(COMMENT, f"(?:{self._expanded(sign)})(?s:.*)") for sign in signs]
        choices += [*early, *tokens, *late, (STRAY, "(?s:.+)" if lexicon.cells else r"\w+|(?s:.)")]
        self.pattern, self.groups = grouped(choices, f"(?![{BLANKS}])")
        self.remembered: _Kinds | None = None
        """Set if a token's kind follows from its text alone."""
        written = [
            *(kind.pattern or (kind.quoting and kind.quoting.escape) or "" for kind in usual),
            *(each.opener for each in blocks.values()),
            *signs,
        ]
        if not first and not self.heads and not any(map(_SEES_SURROUNDINGS.search, written)):
            self.remembered = _Kinds(self)
            whole = re.compile(f"[{BLANKS}]*+({'|'.join(pattern for _, pattern in choices)})")
            self.find_all: Callable[[str], list[str]] = (
                whole.findall
                if whole.groups == 1
                else lambda text: [found[0] for found in whole.findall(text)]
            )

    @cached_property
    def looks_far(self) -> bool:
        return any(analyse(kind.pattern).looks_far for kind in self._kinds if kind.pattern)

    def search_nearby(self, text: str, at: int, end: int) -> re.Match[str] | None:
        """Looks further only for as long as the token that it finds comes near the end of what it sees."""
        sight = _SIGHT
        while True:
            match = self.pattern.search(text, at, min(at + sight, end))
            if at + sight >= end or (match and match.end() < at + sight // 2):
                return match
            sight *= 2

    def _expanded(self, pattern: str) -> str:
        return expand_categories(pattern, ascii_only=self._ascii_only)

    def _place_literals(self, tokens: list[tuple[str, str]]) -> list[list[tuple[str, str]]]:
        lexicon = self.lexicon
        any_token = re.compile("|".join(f"(?:{pattern})" for _, pattern in tokens) or "(?!)")
        early, late = [], []
        for text in sorted((each for each in lexicon.literals if " " not in each), key=len, reverse=True):
            spellings = (text, text.lower()) if lexicon.ignore_case else (text,)
            matches = [any_token.match(spelling) for spelling in spellings]
            pattern = re.escape(text) + (r"(?!\w)" if re.match(r"\w", text[-1]) else "")
            if any(match and match.end() < len(text) for match in matches):
                early.append(pattern)
            elif not all(matches):
                late.append(pattern)
        flag = "i" if lexicon.ignore_case else ""
        return [[(STRAY, f"(?{flag}:{'|'.join(group)})")] if group else [] for group in (early, late)]

    def choices(self, kind: TokenKind) -> list[tuple[str, str]]:
        """The groups for a kind of token, each with its pattern."""
        if kind.quoting is None:
            pattern = kind.sign.pattern_in(self._mode) if kind.sign else kind.pattern
            return [(kind.piece("opener") if kind.enclosed else kind.name, self._expanded(pattern))]
        endings: list[tuple[str, str | None]] = [(kind.name, None)]
        if kind.interpolation:
            endings.append((kind.piece("head"), kind.interpolation.opener))
        endings.append((kind.piece("unclosed"), ""))
        return [
            (
                name,
                re.escape(quote) + self._body(kind.quoting, quote) + re.escape(quote if end is None else end),
            )
            for quote, (name, end) in product(kind.quoting.quotes, endings)
        ]

    def rest_of_text(self, kind: TokenKind, quote: str) -> re.Pattern[str]:
        """From the end of an expression in a text, to the next one or to the closing quote."""
        assert kind.quoting is not None and kind.interpolation is not None
        opener, closer = re.escape(kind.interpolation.opener), re.escape(kind.interpolation.closer)
        body = self._body(kind.quoting, quote)
        return re.compile(f"{closer}{body}(?:(?P<tail>{re.escape(quote)})|(?P<middle>{opener})|)")

    def _body(self, quoting: Quoting, quote: str) -> str:
        stops = [quote, quoting.interpolation.opener] if quoting.interpolation else [quote]
        plain = f"(?!{'|'.join(map(re.escape, stops))})(?s:.)"
        escapes = [self._expanded(quoting.escape)] if quoting.escape else []
        escapes += [re.escape(quote * 2)] if quoting.doubled else []
        # Before Python 3.11.5, a possessive repeat of a group can stop at the wrong place.
        return f"(?>(?:{'|'.join([*escapes, plain])})*)"


def grouped(
    choices: list[tuple[str, str]], before: str = ""
) -> tuple[re.Pattern[str], dict[int | None, str]]:
    """A pattern for the first of the choices that matches, and their names by the `lastindex` of a match."""
    alternatives = "|".join(f"(?P<_{number}>{pattern})" for number, (_, pattern) in enumerate(choices))
    pattern = re.compile(f"{before}(?:{alternatives or '(?!)'})", re.MULTILINE)
    return pattern, {pattern.groupindex[f"_{number}"]: name for number, (name, _) in enumerate(choices)}


class _Kinds(dict[str, str]):
    """The kinds of the token texts seen lately."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner

    def __missing__(self, text: str) -> str:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        scanner = self._scanner
        match = scanner.pattern.match(text)
        assert match is not None
        kind = self[text] = (
            scanner.lexicon.literals.get(scanner.lexicon.fold(text)) or scanner.groups[match.lastindex]
        )
        return kind
