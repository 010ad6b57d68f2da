"""VS Code's rules for indentation. Their patterns keep to what Python and JavaScript have in common."""

import re
from collections.abc import Iterable
from typing import Any

from kwls.generate.highlighting.rules import any_of, unless
from kwls.generate.highlighting.words import Words, bounded, is_word, longest_first
from kwls.grammar.language import Language
from kwls.grammar.statements import INDENT, LAYOUT_KEYWORDS
from kwls_parsers.keywords import Vertex


def _ways_on(vertex: Vertex) -> list[Vertex]:
    """Those that an inner statement leads to, or a sign that may separate such statements."""
    signs = (after for word, after in vertex.keywords.items() if not is_word(word) and after.statements)
    return [*vertex.statements.values(), *signs]


def _is_block(vertex: Vertex) -> bool:
    """Whether statements repeat here, perhaps with a sign between them, until a keyword ends them."""
    found = list(dict.fromkeys(_ways_on(vertex)))
    for each in found:
        found += [after for after in dict.fromkeys(_ways_on(each)) if after not in found]
    return vertex in found and bool(_closers(vertex))


def _closers(vertex: Vertex) -> list[str]:
    separators = _ways_on(vertex) if any(map(is_word, vertex.keywords)) else []
    words = (word for word, after in vertex.keywords.items() if is_word(word) or after not in separators)
    return [word for word in words if word not in LAYOUT_KEYWORDS]


def _indents(vertex: Vertex) -> bool:
    return INDENT in vertex.keywords or INDENT in vertex.starts


def indentation_rules(
    language: Language, quotes: list[str], block_comments: list[tuple[str, str]]
) -> dict[str, Any] | None:
    sources = [source for name, source in language.graph.sources.items() if name in language.types]
    vertices = [vertex for source in sources for vertex in source.onward()]
    blocks = list(filter(_is_block, vertices))
    closers = [word for block in blocks for word in _closers(block)]
    openers = [
        word
        for vertex in (*sources, *blocks)
        for word, after in vertex.keywords.items()
        if vertex in sources or word in _closers(vertex)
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

    lexicon = language.lexer.lexicon
    signs = (each.sign.text for each in lexicon.line_comments if not each.is_first)
    comment = any_of(map(re.escape, filter(None, signs)))
    pairs = [
        (bounded(left), bounded(right))
        for left, right in (*zip(quotes, quotes, strict=True), *block_comments)
    ]
    skipped = [f"{left}(?:(?!{right}).)*{right}" for left, right in pairs]
    # A keyword of several words is passed over whole, so that END IF doesn't count as IF.
    phrases = _keywords(language, [text for text in lexicon.literals if " " in text])
    other = unless([comment, *(left for left, _ in pairs), *filter(None, [phrases])])
    code = any_of([*skipped, *filter(None, [phrases]), f"{other}."]) + "*"
    increases = []
    if opener := _keywords(language, openers):
        increases.append(f"{code}{opener}(?!{code}{_keywords(language, closers)})")
    if last := _keywords(language, before_indent):
        increases.append(rf"{code}{last}\s*(?:$|{comment})")
    if first := _keywords(language, headings):
        increases.append(rf"\s*{first}")
    if not increases:
        return None
    start = "^" + unless(rf"\s*{re.escape(sign)}" for sign in language.lexer.comments)
    flags = "i" if lexicon.ignore_case else ""
    return {
        "increaseIndentPattern": {"pattern": start + any_of(increases), "flags": flags},
        "decreaseIndentPattern": {
            "pattern": rf"^\s*{_keywords(language, closers) or '(?!)'}",
            "flags": flags,
        },
    }


def _keywords(language: Language, words: Iterable[str]) -> str:
    """In any spelling, but not as the start of a keyword of more words. Nothing, if there are none."""
    texts = longest_first(set(language.derive(Words).spellings(words)).difference(LAYOUT_KEYWORDS))
    starts = tuple(f"{text} " for text in texts)
    longer = (text for text in language.lexer.literals if text.startswith(starts) and text not in texts)
    choices = any_of(r"(?<!\w)" * is_word(text) + bounded(text) for text in texts)
    return unless(map(bounded, longer)) + choices if texts else ""
