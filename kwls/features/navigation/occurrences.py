"""The places in one file that belong with the token under the cursor."""

from bisect import bisect_left
from itertools import takewhile

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.ordering import key_of
from kwls.analysis.model.stack import OpenStatement, frames_from
from kwls.analysis.queries.extents import later_chunks
from kwls.analysis.queries.tree import StatementNode
from kwls.features.common.symbols_at import Occurrence
from kwls.features.navigation.references import Search, keywords_of
from kwls_parsers.keywords import Production

CHUNKS_EACH_WAY = 100
"""Editors ask at every move of the cursor, so only this many of the chunks that mention it are parsed."""


class _Nearby(Search):
    def __init__(self, origin: Occurrence) -> None:
        super().__init__([origin.tree.document])
        self._key = origin.tree.chunk.key

    def narrow(self, chunks: list[Chunk]) -> list[Chunk]:
        middle = bisect_left(chunks, self._key, key=key_of)
        return chunks[max(middle - CHUNKS_EACH_WAY, 0) : middle + CHUNKS_EACH_WAY]


def highlights(origin: Occurrence) -> list[Occurrence]:
    """For a built-in statement, its own keywords. For anything else, its occurrences."""
    search, document = _Nearby(origin), origin.tree.document
    if not isinstance(origin.symbol, Production) or origin.statement is None:
        return search.run(origin)
    note = origin.statement.note
    opener = note.chunk or origin.tree.chunk
    # Until its last chunk, it may not be certain which of several forms a statement has.
    words = [word for production in origin.statement.vertex.productions for word in keywords_of(production)]
    # The keywords of the program itself belong to no chunk.
    chunks = [opener, *later_chunks(document.file, opener, words)] if note.chunk else [opener]
    found = dict.fromkeys(each for chunk in chunks for each in search.in_chunk(document, chunk))
    alike = [(each, each.statement) for each in found if each.statement]
    alike = [(each, node) for each, node in alike if _is_same(node.note, note)]
    # Several may begin with one word in one chunk. Of those at one depth, only the last can go on below it.
    depths = {node: _depth(node) for node in {origin.statement, *(node for _, node in alike)}}
    alike = [(each, node) for each, node in alike if depths[node] == depths[origin.statement]]
    starts = [node.range.start for each, node in alike if each.tree.chunk is opener]
    last = max(starts, default=None)
    own = origin.statement.range.start if origin.tree.chunk is opener else last
    return [each for each, node in alike if own == (node.range.start if each.tree.chunk is opener else last)]


def _depth(node: StatementNode) -> int:
    """Among the statements that began in its chunk, and that have more to come after it."""
    frames = takewhile(lambda frame: frame.note.chunk is node.note.chunk, frames_from(node.below))
    return sum(bool(frame.vertex.arcs) for frame in frames)


def _is_same(one: OpenStatement, other: OpenStatement) -> bool:
    scopes_differ = one.scope and other.scope and one.scope is not other.scope
    return one.chunk is other.chunk and one.word == other.word and not scopes_differ
