"""A language's lexer as rules for a highlighter: at each place, the first rule that matches wins.

Patterns are in Python's notation. A `style` is one of a grammar's highlight classes, or None for plain text.
"""

import re
from collections.abc import Iterable
from typing import TypeAlias

from attrs import frozen

from kwls.grammar.language import Language
from kwls.grammar.lexing.lexer import Lexer
from kwls.grammar.lexing.lexicon import BLANKS, Lexicon
from kwls.grammar.lexing.regex_graph import START
from kwls.grammar.lexing.regexes import analyse
from kwls.grammar.lexing.tokens import STRAY, TokenKind

BRACKETS = {"(": ")", "[": "]", "{": "}"}
_PUNCTUATION = frozenset("()[]{},;")
_SET = r"\\p\{\w+\}|\\[wdS]|\[\^?+\]?+(?>(?:\\.|[^\]\\])*)\]"
# Most tokens are a first character and a run of others, such as [a-z]\w*.
_RUN = re.compile(rf"(?:{_SET})?({_SET})(?:[*+]|\{{\d+,\}})\+?")
_ASCII = frozenset(map(chr, range(128)))


@frozen
class Match:
    pattern: str
    style: str | None


@frozen
class Inset:
    """An expression in a text. `brackets` are those that must pair up in it before it can end."""

    start: str
    end: str
    brackets: tuple[str, str] | None


@frozen
class Quoted:
    """It ends with its line at the latest."""

    start: str
    end: str
    escape: str | None
    inset: Inset | None
    style: str | None


Rule: TypeAlias = Match | Quoted


def ascii_name(language: Language) -> str:
    """The language's name as editors can take it in a file name, a scope or a command."""
    return re.sub(r"[^A-Za-z0-9_-]", lambda found: f"u{ord(found[0]):04x}", language.name)


def is_word(text: str) -> bool:
    return re.match(r"\w", text) is not None


def literal_style(text: str) -> str | None:
    return "keyword" if is_word(text) else None if text in _PUNCTUATION else "operator"


def bounded(text: str) -> str:
    """A pattern for a keyword or sign. A word must not go on."""
    return re.escape(text) + r"(?!\w)" * is_word(text[-1])


def first_characters(kind: TokenKind) -> frozenset[str]:
    """Those of ASCII with which the token may start."""
    if kind.quoting:
        return frozenset(quote[0] for quote in kind.quoting.quotes)
    graph = analyse(kind.pattern).graph
    firsts = (graph.characters(graph.reads[step.place] & step.after) for step in graph.steps[START])
    return _ASCII.intersection("".join(firsts))


def token_rules(kind: TokenKind) -> list[Rule]:
    if kind.quoting is None:
        guard = "" if first_characters(kind).isdisjoint(BLANKS) else f"(?![{BLANKS}])"
        return [Match(f"{guard}(?:{kind.pattern})" if guard else kind.pattern, kind.highlight)]
    rules: list[Rule] = []
    for quote in map(re.escape, kind.quoting.quotes):
        escapes = [f"(?:{kind.quoting.escape})"] if kind.quoting.escape else []
        escape = "|".join(escapes + [quote * 2] * kind.quoting.doubled)
        unescaped = f"(?!{escape})" if escape else ""
        inset = None
        if inner := kind.interpolation:
            pairs = (pair for pair in BRACKETS.items() if pair[1] == inner.closer)
            brackets = next(((re.escape(left), re.escape(right)) for left, right in pairs), None)
            inset = Inset(f"(?!{quote}){re.escape(inner.opener)}", re.escape(inner.closer), brackets)
        rules.append(Quoted(quote, unescaped + quote, escape or None, inset, kind.highlight))
    return rules


class Words:
    """Makes patterns for keywords and signs, which count only where the lexer would find just them."""

    def __init__(self, language: Language) -> None:
        self._lexer = language.lexer
        self.usual = [kind for kind in language.lexer.kinds if not kind.local]
        self._tokens_alone = Lexer(Lexicon(tuple(self.usual)))

    def _first_tokens(self, text: str) -> list[tuple[str, str]]:
        spellings = (text, text.lower()) if self._lexer.ignore_case else (text,)
        return [(tokens.kinds[0], tokens.texts[0]) for tokens in map(self._tokens_alone.scan, spellings)]

    def is_cut_short(self, text: str) -> bool:
        return any(kind != STRAY and len(found) < len(text) for kind, found in self._first_tokens(text))

    def readers(self, text: str) -> list[TokenKind | None]:
        """The tokens that read its spellings. None stands for a spelling that no token reads."""
        if self.is_cut_short(text):
            return [None]
        by_name = {kind.name: kind for kind in self.usual if kind.pattern}
        return list(dict.fromkeys(by_name.get(kind) for kind, _ in self._first_tokens(text)))

    def by_reader(self, texts: Iterable[str]) -> dict[TokenKind | None, list[str]]:
        groups: dict[TokenKind | None, list[str]] = {}
        for text in texts:
            for reader in self.readers(text):
                groups.setdefault(reader, []).append(text)
        return groups

    def any_case(self, pattern: str) -> str:
        return f"(?i:{pattern})" if self._lexer.ignore_case else f"(?:{pattern})"

    def pattern(self, texts: Iterable[str], reader: TokenKind | None = None) -> str:
        longest_first = sorted(texts, key=lambda text: (-len(text), text))
        if reader is None:
            words = "|".join(re.escape(text) for text in longest_first if is_word(text[-1]))
            signs = [re.escape(text) for text in longest_first if not is_word(text[-1])]
            return self.any_case("|".join([rf"(?:{words})(?!\w)"] * bool(words) + signs))
        choice = self.any_case("|".join(map(re.escape, longest_first)))
        if run := _RUN.fullmatch(reader.pattern):
            return f"{choice}(?!{run[1]})"
        # The token is exactly one of the words if it leaves the same rest of the line as that word does.
        return f"(?={choice})(?=(?>{reader.pattern})(?P<rest>.*)){choice}(?=(?P=rest)$)"

    def rules(self, texts: Iterable[str], reader: TokenKind | None = None) -> list[Rule]:
        """A longer sign goes before its own start, whatever their styles."""
        texts = list(texts)
        groups: dict[tuple[bool, str | None], list[str]] = {}
        for text in texts:
            style = literal_style(text)
            groups.setdefault((style is None, style), []).append(text)
        return [
            Match(self.pattern(group, reader), style)
            for (_, style), group in sorted(groups.items())
            if reader is None or style != reader.highlight
        ]


def usual_rules(language: Language, words: Words) -> list[Rule]:
    """For wherever no local token is looked for. Every token has a rule, so that none is read in pieces."""
    lexer = language.lexer
    literals = words.by_reader(text for text in lexer.literals if not words.is_cut_short(text))
    rules: list[Rule] = [Match(f"{re.escape(marker)}.*", "comment") for marker in lexer.comments]
    rules += words.rules(filter(words.is_cut_short, lexer.literals))
    for kind in words.usual:
        rules += words.rules(literals.get(kind, ()), kind) + token_rules(kind)
    return [*rules, *words.rules(literals.get(None, ())), Match(r"\w+", None)]
