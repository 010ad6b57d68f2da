"""Splits one line into tokens."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import product

from kwls.grammar.regexes import analyse
from kwls.grammar.token_lists import Tokens
from kwls.grammar.tokens import COMMENT, STRAY, Quoting, TokenKind, expand_categories, literal_kind

BLANKS = " \t\f"
_BRACKETS = {")": "(", "]": "[", "}": "{"}

# A pattern such as <[^>]*> reads the rest of the line in vain at each < that is never closed. To keep that
# linear, only the first tokens of a long line are looked for so far.
_LONGEST_SAFE_LINE = 2_000
_FAR_SIGHTED_TOKENS = 100
_SIGHT = 500

_MOST_REMEMBERED = 16_000
_SEES_SURROUNDINGS = re.compile(r"\(\?[=!<>]|\\[bBAZ]|(?<!\\)\$|(?<![\[\\])\^|[*+?}]\+")
"""Look-arounds, anchors and atomic parts. A false match only costs speed."""


class Lexer:
    """At each place the first of these wins: a local token, a comment, the tokens in their order, a literal.

    A token whose text is a literal becomes that literal. A literal that a token would cut short goes first.
    """

    def __init__(
        self, kinds: Iterable[TokenKind], literals: Iterable[str], comments: Sequence[str], ignore_case: bool
    ) -> None:
        self.kinds = tuple(kinds)
        self.literals = {text: literal_kind(text) for text in sorted(literals)}
        self.comments = tuple(comments)
        self.ignore_case = ignore_case
        self.interpolates = any(kind.interpolation for kind in self.kinds)
        self._scanners: dict[tuple[tuple[TokenKind, ...], bool], _Scanner] = {}
        self._plain = self._scanner((), True)

    def fold(self, word: str) -> str:
        return word.upper() if self.ignore_case else word

    def scan(self, text: str, start: int = 0, local: tuple[TokenKind, ...] = (), most: int = -1) -> Tokens:
        """`most` limits the number of tokens in a scan with `local` ones."""
        scanner = self._plain if text.isascii() and not local else self._scanner(local, text.isascii())
        if scanner.remembered is not None and not start and len(text) <= _LONGEST_SAFE_LINE:
            return self._scan_by_text(scanner, scanner.remembered, text)
        is_risky = len(text) > _LONGEST_SAFE_LINE and scanner.looks_far
        if local or is_risky or (scanner.heads and any(opener in text for opener in scanner.openers)):
            kinds, texts, starts = self._scan_stepwise(scanner, text, start, is_risky, most)
            words = [self.fold(each) for each in texts] if self.ignore_case else texts
        else:
            matches = list(scanner.pattern.finditer(text, start))
            texts = [match[0] for match in matches]
            starts = [match.start() for match in matches]
            words = [each.upper() for each in texts] if self.ignore_case else texts
            literal, groups = self.literals.get, scanner.groups
            kinds = [literal(word) or groups[match.lastindex] for word, match in zip(words, matches)]  # noqa: B905
        tokens = Tokens(kinds, texts, words, starts)
        if kinds and kinds[-1] == COMMENT:
            tokens.comment = starts.pop()
            del kinds[-1], texts[-1], words[len(texts) :]
        starts.append(starts[-1] + len(texts[-1]) if starts else start)
        kinds.append("")
        texts.append("")
        if words is not texts:
            words.append("")
        return tokens

    def _scan_by_text(self, scanner: "_Scanner", remembered: "_Kinds", text: str) -> Tokens:
        """The quick way, which never visits a token in Python unless its text is new."""
        texts = scanner.find_all(text)
        kinds = [*map(remembered.__getitem__, texts), ""]
        comment = None
        if texts and kinds[-2] == COMMENT:
            comment = len(text) - len(texts.pop())
            del kinds[-2]
        texts.append("")
        tokens = Tokens(kinds, texts, [*map(str.upper, texts)] if self.ignore_case else texts, None, text)
        tokens.comment = comment
        return tokens

    def kind_of(self, word: str) -> str | None:
        """The terminal for a text that is one token."""
        tokens = self.scan(word)
        return tokens.kinds[0] if tokens.texts == [word, ""] else None

    def _scanner(self, local: tuple[TokenKind, ...], ascii_only: bool) -> "_Scanner":
        if (local, ascii_only) not in self._scanners:
            self._scanners[local, ascii_only] = _Scanner(self, local, ascii_only)
        return self._scanners[local, ascii_only]

    def _scan_stepwise(
        self, scanner: "_Scanner", text: str, at: int, is_risky: bool, most: int
    ) -> tuple[list[str], list[str], list[int]]:
        kinds: list[str] = []
        texts, starts = [], []
        inside: list[_OpenText] = []
        search, search_nearby = scanner.pattern.search, scanner.search_nearby
        while match := (search_nearby if is_risky and len(kinds) > _FAR_SIGHTED_TOKENS else search)(text, at):
            kind = scanner.groups[match.lastindex]
            if inside and not inside[-1].depth and (rest := inside[-1].rest.match(text, match.start())):
                match, kind = rest, inside[-1].kind.piece(rest.lastgroup or "unclosed")
                if rest.lastgroup != "middle":
                    inside.pop()
            elif kind in scanner.heads:
                token = scanner.heads[kind]
                inside.append(_OpenText(token, scanner.rest_of_text(token, match[0])))
            elif kind not in scanner.local_names:
                kind = self.literals.get(self.fold(match[0]), kind)
                if inside:
                    inside[-1].count_bracket(match[0])
            kinds.append(kind)
            texts.append(match[0])
            starts.append(match.start())
            at = match.end()
            if len(kinds) == most:
                break
        return kinds, texts, starts


class _OpenText:
    """A text in which an expression has begun. Brackets opened in there must close before it goes on."""

    def __init__(self, kind: TokenKind, rest: re.Pattern[str]) -> None:
        self.kind = kind
        self.rest = rest
        self.depth = 0

    def count_bracket(self, text: str) -> None:
        assert self.kind.interpolation is not None
        closer = self.kind.interpolation.closer
        if closer in _BRACKETS:
            self.depth += (text == _BRACKETS[closer]) - (text == closer)


class _Kinds(dict[str, str]):
    """The kinds of the token texts seen lately."""

    def __init__(self, lexer: Lexer, scanner: "_Scanner") -> None:
        self._lexer = lexer
        self._scanner = scanner

    def __missing__(self, text: str) -> str:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        match = self._scanner.pattern.match(text)
        assert match is not None
        kind = self[text] = (
            self._lexer.literals.get(self._lexer.fold(text)) or self._scanner.groups[match.lastindex]
        )
        return kind


class _Scanner:
    """One regular expression with a group for each kind of token."""

    def __init__(self, lexer: Lexer, local: tuple[TokenKind, ...], ascii_only: bool) -> None:
        self._ascii_only = ascii_only
        self.local_names = {kind.name for kind in local}
        usual = [kind for kind in lexer.kinds if not kind.local]
        self._kinds = (*local, *usual)
        self.heads = {kind.piece("head"): kind for kind in self._kinds if kind.interpolation}
        self.openers = [kind.interpolation.opener for kind in self.heads.values() if kind.interpolation]

        tokens = [choice for kind in usual for choice in self._choices(kind)]
        early, late = self._place_literals(lexer, tokens)
        choices = [choice for kind in local for choice in self._choices(kind)]
        choices += [(COMMENT, f"{re.escape(marker)}(?s:.*)") for marker in lexer.comments]
        choices += [*early, *tokens, *late, (STRAY, r"\w+|(?s:.)")]
        alternatives = "|".join(f"(?P<_{number}>{pattern})" for number, (_, pattern) in enumerate(choices))
        self.pattern = re.compile(f"(?![{BLANKS}])(?:{alternatives})")
        self.groups: dict[int | None, str] = {
            self.pattern.groupindex[f"_{number}"]: kind for number, (kind, _) in enumerate(choices)
        }
        self.remembered: _Kinds | None = None
        """Set if a token's kind follows from its text alone."""
        written = (kind.pattern or (kind.quoting and kind.quoting.escape) or "" for kind in usual)
        if not local and not self.heads and not any(map(_SEES_SURROUNDINGS.search, written)):
            self.remembered = _Kinds(lexer, self)
            whole = re.compile(f"[{BLANKS}]*+({'|'.join(pattern for _, pattern in choices)})")
            self.find_all: Callable[[str], list[str]] = (
                whole.findall
                if whole.groups == 1
                else lambda text: [found[0] for found in whole.findall(text)]
            )

    @cached_property
    def looks_far(self) -> bool:
        return any(analyse(kind.pattern).looks_far for kind in self._kinds if kind.pattern)

    def search_nearby(self, text: str, at: int) -> re.Match[str] | None:
        """Looks further only for as long as the token that it finds comes near the end of what it sees."""
        sight = _SIGHT
        while True:
            match = self.pattern.search(text, at, at + sight)
            if at + sight >= len(text) or (match and match.end() < at + sight // 2):
                return match
            sight *= 2

    def _place_literals(self, lexer: Lexer, tokens: list[tuple[str, str]]) -> list[list[tuple[str, str]]]:
        any_token = re.compile("|".join(f"(?:{pattern})" for _, pattern in tokens) or "(?!)")
        early, late = [], []
        for text in sorted(lexer.literals, key=len, reverse=True):
            spellings = (text, text.lower()) if lexer.ignore_case else (text,)
            matches = [any_token.match(spelling) for spelling in spellings]
            pattern = re.escape(text) + (r"(?!\w)" if re.match(r"\w", text[-1]) else "")
            if any(match and match.end() < len(text) for match in matches):
                early.append(pattern)
            elif not all(matches):
                late.append(pattern)
        flag = "i" if lexer.ignore_case else ""
        return [[(STRAY, f"(?{flag}:{'|'.join(group)})")] if group else [] for group in (early, late)]

    def _choices(self, kind: TokenKind) -> list[tuple[str, str]]:
        if kind.quoting is None:
            return [(kind.name, expand_categories(kind.pattern, ascii_only=self._ascii_only))]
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

    def rest_of_text(self, kind: TokenKind, head: str) -> re.Pattern[str]:
        assert kind.quoting is not None and kind.interpolation is not None
        quote = next(quote for quote in kind.quoting.quotes if head.startswith(quote))
        opener, closer = re.escape(kind.interpolation.opener), re.escape(kind.interpolation.closer)
        body = self._body(kind.quoting, quote)
        return re.compile(f"{closer}{body}(?:(?P<tail>{re.escape(quote)})|(?P<middle>{opener})|)")

    def _body(self, quoting: Quoting, quote: str) -> str:
        stops = [quote, quoting.interpolation.opener] if quoting.interpolation else [quote]
        plain = f"(?!{'|'.join(map(re.escape, stops))})(?s:.)"
        escapes = [expand_categories(quoting.escape, ascii_only=self._ascii_only)] if quoting.escape else []
        escapes += [re.escape(quote * 2)] if quoting.doubled else []
        # Before Python 3.11.5, a possessive repeat of a group can stop at the wrong place.
        return f"(?>(?:{'|'.join([*escapes, plain])})*)"
