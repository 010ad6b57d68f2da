"""Semantic tokens. Each line keeps its own until the analysis walks it again, so a keystroke costs a line."""

from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.tree import LineNode, Reference, line_tree
from kwls.features.common.descriptions import is_parameter
from kwls.grammar.tokens import literal_text

DECLARATION, BUILT_IN = 1, 2
_PUNCTUATION = frozenset("()[]{},;:")
_highlights_of = attrgetter("highlights")


class Highlight(NamedTuple):
    """`kind` is one of the notation's highlight classes, and `modifiers` has the bits above."""

    start: int
    end: int
    kind: str
    modifiers: int = 0


class Row(NamedTuple):
    """The highlights of one line. `text` is kept only if clients may count its columns differently."""

    highlights: tuple[Highlight, ...]
    text: str = ""


def row(document: Document, number: int) -> Row:
    """The document must be settled."""
    if document.lines[number].highlights is None:
        _highlight(document, document.head_of(number))
    found: Row = document.lines[number].highlights
    return found


def known_rows(document: Document, start: int, stop: int) -> list[Row | None]:
    """None for each line that `row` has yet to work out."""
    rows: list[Row | None] = list(map(_highlights_of, document.lines.all[start:stop]))
    if document.language.layout.continuation:
        # A name that changes its meaning has only the first line of a statement walked again.
        for place in range(len(rows)):
            if document.lines[document.head_of(start + place)].highlights is None:
                rows[place] = document.lines[start + place].highlights = None
    return rows


@lru_cache(maxsize=4096)
def _shared(row: Row) -> Row:
    """Most lines of a long file look like some other."""
    return row


def _highlight(document: Document, head: int) -> None:
    found = list(_highlights(line_tree(document, head)))
    number, offset = head, 0
    while number == head or (document.continues(number - 1) and number < len(document.lines)):
        line = document.lines[number]
        length = len(line.text)
        clipped = (
            Highlight(max(start - offset, 0), min(end - offset, length), kind, modifiers)
            for start, end, kind, modifiers in found
        )
        highlights = tuple(each for each in clipped if each.start < each.end)
        line.highlights = _shared(Row(highlights, "" if line.text.isascii() else line.text))
        number, offset = number + 1, offset + length + 1


def _highlights(tree: LineNode) -> Iterator[Highlight]:
    tokens, kinds = tree.tokens, tree.document.language.vocabulary.tokens
    keywords = _keyword_places(tree)
    for index in range(len(tokens)):
        span, text, terminal = tokens.span(index, index + 1), tokens.texts[index], tokens.kinds[index]
        if references := [each for each in tree.references.get(index, ()) if not each.namespace.single]:
            yield Highlight(*span, *_of_name(references[0], text))
        elif index in keywords or literal_text(terminal) is not None:
            if text not in _PUNCTUATION:
                yield Highlight(*span, "keyword" if text[0].isalnum() else "operator")
        elif (kind := kinds.get(terminal.partition(".")[0])) and kind.highlight:
            yield Highlight(*span, kind.highlight)
    if tokens.comment is not None:
        yield Highlight(tokens.comment, len(tree.text), "comment")


def _keyword_places(tree: LineNode) -> set[int]:
    """Soft words and the keywords of declared statements are ordinary tokens to the lexer."""
    places = {part.start for part in tree.parts if part.keyword}
    for part in tree.parts:
        if (hole := part.hole) and hole.soft_words:
            places.update(
                at for at in range(part.start, part.stop) if tree.tokens.words[at] in hole.soft_words
            )
    return places


def _of_name(reference: Reference, text: str) -> tuple[str, int]:
    namespace, declaration, declares = reference
    if declaration is None:
        return namespace.highlight, BUILT_IN if namespace.key(text) in namespace.builtins else 0
    is_passed = namespace.highlight == "variable" and is_parameter(declaration)
    return "parameter" if is_passed else namespace.highlight, DECLARATION if declares else 0
