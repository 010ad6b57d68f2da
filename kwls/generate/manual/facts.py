"""Sentences on how a language's programs are written, for the manual and for `kwls explain`."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from kwls.generate.manual.labels import Kind, Label, leaf_labels, symbol_label
from kwls.grammar.language import Language
from kwls.grammar.lexing.signs import Continuation, Enclosure, Fragment, Mention, Sign
from kwls.grammar.lexing.tokens import Quoting, TokenKind
from kwls.grammar.statements import StatementForm

Words: TypeAlias = tuple[str | Label, ...]
"""A sentence without its full stop, or part of one. A label is text of the language, or a name in it."""

TIGHT = "Its parts follow each other with no blanks between them, and no comment starts inside it"
_MOST_SPACES_TRIED = 80


def plain(words: Words) -> str:
    return "".join(
        each if isinstance(each, str) else each.text if each.symbol else quoted(each.text) for each in words
    )


def quoted(text: str) -> str:
    return f"'{text}'" if '"' in text else f'"{text}"'


def named(fragment: Fragment) -> Label:
    return Label(f"{{{fragment.name}}}", Kind.TOKEN, fragment.name)


def _code(text: str) -> Label:
    return Label(text, Kind.KEYWORD)


def _either(choices: Iterable[Words]) -> Words:
    *others, last = choices
    listed = [part for each in others for part in (*each, ", ")]
    return (*listed[:-1], " or ", *last) if others else last


def _keywords(language: Language, words: Iterable[str]) -> Words:
    return _either((_code(language.spelt(word)),) for word in words)


def written(sign: Sign) -> Label:
    """As a pattern, with the names of its fragments."""
    return _code(
        "".join(part if isinstance(part, str) else f"{{{part.fragment.name}}}" for part in sign.parts)
    )


def _sign(sign: Sign) -> Words:
    match [part for part in sign.parts if part]:
        case _ if sign.text:
            return (_code(sign.text),)
        case [Mention(Fragment(sign=Sign(text=str(text)), after=after) as fragment)]:
            return _code(text), *((" (or what ", named(fragment), " has become)") if after else ())
        case [Mention(fragment)]:
            return (named(fragment),)
    return "a match of ", written(sign)


def _signs(signs: Iterable[Sign]) -> Words:
    return _either(map(_sign, signs))


def _tags(enclosure: Enclosure) -> Words:
    tags = [part for each in enclosure.tags for part in (" and ", named(each))]
    return (", with the same ", *tags[1:], " as at its start") if tags else ()


def _up_to_closer(enclosure: Enclosure) -> Words:
    nesting = ", and may hold others" * enclosure.is_nested
    return " to ", *_signs(enclosure.closers), *_tags(enclosure), f". It may span lines{nesting}"


def text_facts(language: Language) -> Iterator[Words]:
    """On comments, keywords and lines."""
    lexicon = language.lexer.lexicon
    if signs := [each.sign for each in lexicon.line_comments if not each.is_first]:
        yield "A comment goes from ", *_signs(signs), " to the end of the line"
    if signs := [each.sign for each in lexicon.line_comments if each.is_first]:
        yield "A line that starts with ", *_signs(signs), " is a comment"
    for enclosure in lexicon.block_comments:
        yield "A comment goes from ", *_signs(enclosure.openers), *_up_to_closer(enclosure)
    yield (f"Case {'does not matter' if lexicon.ignore_case else 'matters'} in keywords",)
    if any(" " in text for text in lexicon.literals):
        yield ("The words of one keyword stay on one line",)
    yield from _lines(language)
    yield from _joined_lines(language)


def _lines(language: Language) -> Iterator[Words]:
    layout = language.layout
    if layout.indent:
        step = f", by at least {layout.indent} columns" if layout.indent > 1 else ""
        yield (f"A block is indented{step}" + ". A blank line closes all blocks" * layout.blank_closes,)
    if layout.is_free:
        yield ("A line may end between any two symbols, and may have several statements",)
    elif layout.several:
        between = (
            (", with ", *_keywords(language, [layout.separator]), " between them") if layout.separator else ()
        )
        yield "A line may have several statements", *between
    if cells := language.lexer.lexicon.cells:
        yield "A line is made of cells, each of which is one token. ", *_between_cells(cells)
    if layout.label:
        start = "Each line starts with " if layout.label_required else "A line may start with "
        yield start, leaf_labels(language, layout.label)[0], ", in ascending order" * layout.ascending
    if layout.width:
        yield (f"A line has at most {layout.width} characters",)
    if layout.spaced:
        yield ("A keyword has a space on each side",)


def _between_cells(pattern: str) -> Words:
    counts = [count for count in range(1, _MOST_SPACES_TRIED + 1) if re.search(pattern, " " * count)]
    ways = ["a tab"] * bool(re.search(pattern, "\t"))
    ways += [f"{counts[0]} or more spaces"] if _MOST_SPACES_TRIED in counts else []
    if not ways:
        return "Between two of them are blanks with a match of ", _code(pattern)
    return (f"Two of them are separated by {', or by '.join(ways)}",)


def _joined_lines(language: Language) -> Iterator[Words]:
    layout = language.layout
    if layout.continuation:
        signs = _signs(layout.continuation.signs)
        yield "A line that ends in ", *signs, " goes on in the next", *_manner(layout.continuation)
    if layout.leading:
        yield "A line that starts with ", *_signs(layout.leading.signs), " goes on from the one above"
    if layout.brackets:
        openers = _keywords(language, layout.brackets)
        yield "A line goes on in the next while ", *openers, " is open"
    if layout.wraps_after:
        yield "A line that ends in ", *_keywords(language, sorted(layout.wraps_after)), " goes on in the next"
    if layout.wraps_before:
        words = _keywords(language, sorted(layout.wraps_before))
        yield "A line that starts with ", *words, " goes on from the one above"


def _manner(continuation: Continuation) -> Words:
    return (
        ", even in the middle of a word" * continuation.is_glued,
        ". Comment lines and blank lines in between are passed over" * continuation.passes_comments,
        ". Two such signs in a row continue nothing" * continuation.is_doubled,
    )


def spellings(language: Language) -> dict[str, list[str]]:
    """The other ways to write each keyword that has any."""
    found: dict[str, list[str]] = {}
    for text, usual in language.lexer.lexicon.spellings.items():
        found.setdefault(language.spelt(usual), []).append(language.spelt(text))
    return found


def token_spelling(kind: TokenKind) -> Words:
    if kind.quoting:
        return _quoted(kind.quoting)
    assert kind.sign is not None
    if block := kind.raw_block:
        lines = ". The lines below its own are its text, up to one that is just "
        return written(kind.sign), lines, *_signs(block.closers), *_tags(block)
    return (
        ("from ", written(kind.sign), *_up_to_closer(kind.enclosed))
        if kind.enclosed
        else (written(kind.sign),)
    )


def _quoted(quoting: Quoting) -> Words:
    parts: list[str | Label] = ["between ", *_either((_code(quote),) for quote in quoting.quotes)]
    parts += ["; may span lines"] if quoting.is_multiline else []
    parts += ["; ", _code(quoting.escape), " is an escape"] if quoting.escape else []
    parts += ["; a quote inside is written twice"] if quoting.doubled else []
    if inner := quoting.interpolation:
        inside = Label(inner.expression, Kind.EXPRESSION, inner.expression)
        parts += ["; may hold ", _code(inner.opener), inside, _code(inner.closer)]
    return tuple(parts)


def token_place(kind: TokenKind) -> str:
    """Nothing, for one that counts everywhere."""
    if kind.in_header:
        return "only at the top of a file, before any other line"
    return "only where it is expected" if kind.local else ""


def fragments(language: Language) -> list[Fragment]:
    """Those that the facts and the spellings of tokens name."""
    lexicon, layout = language.lexer.lexicon, language.layout
    enclosures = [*lexicon.block_comments, *(kind.enclosure for kind in lexicon.kinds if kind.enclosure)]
    signs = [kind.sign for kind in lexicon.kinds if kind.sign] + [each.sign for each in lexicon.line_comments]
    signs += [sign for each in enclosures for sign in (*each.openers, *each.closers)]
    signs += [sign for each in (layout.continuation, layout.leading) if each for sign in each.signs]
    found: list[Fragment] = []
    for sign in signs:
        for fragment in sign.fragments:
            if fragment not in found and fragment.sign:
                found.append(fragment)
                signs += [fragment.sign, *fragment.after.values()]
    return found


def fragment_spelling(language: Language, fragment: Fragment) -> Words:
    assert fragment.sign is not None
    changes = (
        ("; below ", symbol_label(language, token), " it is ", *_sign(sign))
        for token, sign in fragment.after.items()
    )
    return *_sign(fragment.sign), *(part for each in changes for part in each)


def repetition(language: Language, form: StatementForm) -> Words:
    """Nothing, for a statement without `repeats`."""
    if form.repeats is None:
        return ()
    keyword, sign = (_code(language.spelt(word)) for word in form.repeats)
    return "After it, ", sign, " stands for the ", keyword, " of the statement round it"
