"""VS Code's language configuration: comments, brackets and indentation."""

import re
from collections.abc import Iterable
from typing import Any

from kwls.generate.highlighting.rules import BRACKETS, bounded, is_word
from kwls.grammar.language import Language
from kwls.grammar.statements import INDENT, LAYOUT_KEYWORDS
from kwls_parsers.keywords import Vertex


def language_configuration(language: Language) -> dict[str, Any]:
    """As JSON."""
    lexer = language.lexer
    brackets = [list(pair) for pair in BRACKETS.items() if lexer.literals.keys() >= set(pair)]
    quotes = _quotes(language)
    closing = [{"open": left, "close": right} for left, right in brackets]
    configuration: dict[str, Any] = {
        "brackets": brackets,
        "autoClosingPairs": [
            *closing,
            *({"open": quote, "close": quote, "notIn": ["string", "comment"]} for quote in quotes),
        ],
        "surroundingPairs": [*brackets, *([quote, quote] for quote in quotes)],
    }
    if lexer.comments:
        configuration["comments"] = {"lineComment": lexer.comments[0]}
    if language.layout.indent:
        configuration["folding"] = {"offSide": True}
    # Indentation would go before a line's label.
    if not language.layout.label_required and (rules := _indentation(language)):
        configuration["indentationRules"] = rules
    return configuration


def _quotes(language: Language) -> list[str]:
    found: list[str] = []
    for kind in language.lexer.kinds:
        if kind.quoting:
            found += kind.quoting.quotes
        elif kind.pattern[0] in "\"'`" and kind.pattern.endswith(kind.pattern[0], 1):
            found.append(kind.pattern[0])
    return list(dict.fromkeys(found))


def _is_block(vertex: Vertex) -> bool:
    """Whether statements repeat here until a keyword ends them."""
    return vertex in vertex.statements.values() and bool(vertex.keywords.keys() - set(LAYOUT_KEYWORDS))


def _indents(vertex: Vertex) -> bool:
    return INDENT in vertex.keywords or INDENT in vertex.starts


def _indentation(language: Language) -> dict[str, Any] | None:
    """The patterns keep to what Python and JavaScript have in common."""
    sources = [source for name, source in language.graph.sources.items() if name in language.types]
    vertices = [vertex for source in sources for vertex in source.onward()]
    blocks = list(filter(_is_block, vertices))
    closers = [word for block in blocks for word in block.keywords]
    openers = [
        word
        for vertex in (*sources, *blocks)
        for word, after in vertex.keywords.items()
        if any(map(_is_block, after.onward()))
    ]
    before_indent = [
        word for vertex in vertices for word, after in vertex.keywords.items() if _indents(after)
    ]
    headings = [
        word
        for source in sources
        for word, after in source.keywords.items()
        if any(_indents(end) for vertex in after.onward() for _, end in vertex.expressions)
    ]

    comment = "|".join(map(re.escape, language.lexer.comments)) or "(?!)"
    quotes = list(map(re.escape, _quotes(language)))
    texts = [f"{quote}(?:(?!{quote}).)*{quote}" for quote in quotes]
    code = f"(?:{'|'.join([*texts, f'(?!{_either([comment, *quotes])}).'])})*"
    increases = []
    if opener := _any_of(openers):
        increases.append(f"^{code}{opener}(?!{code}{_any_of(closers)})")
    if last := _any_of(before_indent):
        increases.append(rf"^{code}{last}\s*(?:$|{comment})")
    if first := _any_of(headings):
        increases.append(rf"^\s*{first}")
    if not increases:
        return None
    flags = "i" if language.lexer.ignore_case else ""
    return {
        "increaseIndentPattern": {"pattern": _either(increases), "flags": flags},
        "decreaseIndentPattern": {"pattern": rf"^\s*{_any_of(closers) or '(?!)'}", "flags": flags},
    }


def _either(patterns: Iterable[str]) -> str:
    return "|".join(patterns)


def _any_of(words: Iterable[str]) -> str:
    written = (word for word in dict.fromkeys(words) if word not in LAYOUT_KEYWORDS)
    choices = _either(r"(?<!\w)" * is_word(word) + bounded(word) for word in written)
    return choices and f"(?:{choices})"
