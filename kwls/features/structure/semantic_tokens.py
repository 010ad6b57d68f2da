"""Semantic tokens. Those of a chunk are kept until it is analysed again, so a keystroke costs one chunk."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, repeat
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.queries.recording import chunk_tree
from kwls.analysis.queries.tree import ChunkTree, Reference
from kwls.features.common.descriptions import is_parameter
from kwls.grammar.lexing.tokens import literal_text

DECLARATION, BUILT_IN = 1, 2
_PUNCTUATION = frozenset("()[]{},;:")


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
    chunk, known = document.file.chunk_at(number), document.memo(__name__)
    if chunk not in known:
        known[chunk] = tuple(_rows(document, chunk))
    found: Row = known[chunk][number - document.file.first_line(chunk)]
    return found


def known_rows(document: Document, start: int, stop: int) -> list[Row | None]:
    """None for each line that `row` has yet to work out."""
    file, known = document.file, document.memo(__name__)
    stop = min(stop, len(file.lines))
    if len(file.chunks) == len(file.lines):
        # Each chunk is a line, so a long file can be served without a step of Python for each.
        return list(chain.from_iterable(map(known.get, file.chunks.all[start:stop], repeat((None,)))))
    return [
        row(document, number) if file.chunk_at(number) in known else None for number in range(start, stop)
    ]


@lru_cache(maxsize=4096)
def _shared(row: Row) -> Row:
    """Most lines of a long file look like some other."""
    return row


def _rows(document: Document, chunk: Chunk) -> Iterator[Row]:
    file, offset = document.file, 0
    found = list(_highlights(chunk_tree(document, chunk)))
    for line in file.lines.all[file.first_line(chunk) : file.last_line(chunk) + 1]:
        length = len(line.text)
        clipped = (
            Highlight(max(start - offset, 0), min(end - offset, length), kind, modifiers)
            for start, end, kind, modifiers in found
        )
        highlights = tuple(each for each in clipped if each.start < each.end)
        yield _shared(Row(highlights, "" if line.text.isascii() else line.text))
        offset += length + 1


def _highlights(tree: ChunkTree) -> Iterator[Highlight]:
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


def _keyword_places(tree: ChunkTree) -> set[int]:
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
