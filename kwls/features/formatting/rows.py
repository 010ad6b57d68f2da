"""Takes the lines of a chunk apart, into what may change and what may not."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from kwls.analysis.model.lines import Content
from kwls.analysis.queries.tree import ChunkTree
from kwls.text.lines import indentation


class Row(NamedTuple):
    """A line of a chunk. `tokens` are the indexes of those that start on it, and it starts at `offset`.

    A row that `is_raw` starts inside a token, a raw block or a comment. One that `runs_on` ends inside a
    token or a comment.
    """

    number: int
    text: str
    offset: int
    tokens: range
    is_raw: bool
    runs_on: bool


def rows_of(node: ChunkTree) -> list[Row]:
    file, tokens = node.document.file, node.tokens
    offsets = (0, *node.chunk.shape.starts, len(node.text) + 1)
    count = file.last_line(node.chunk) - node.number + 1
    in_comment = [*_starts_in_comment(node, offsets[:count]), _ends_in_comment(node)]
    rows = []
    for place in range(count):
        line, start, stop = file.lines[node.number + place], offsets[place], offsets[place + 1]
        indexes = range(*(bisect_left(tokens.starts, each, 0, len(tokens)) for each in (start, stop)))
        is_raw = file.content_of(line) is Content.RAW or in_comment[place] or _is_in_token(node, start)
        runs_on = in_comment[place + 1] or _is_in_token(node, stop)
        if place + 1 < count and stop <= len(node.text):
            # It may end in an expression that is inside a text.
            runs_on |= file.content_of(file.lines[node.number + place + 1]) is Content.RAW and not any(
                block.first == place + 1 for block in node.chunk.shape.raw_blocks
            )
        rows.append(Row(node.number + place, line.text, start, indexes, is_raw, runs_on))
    return rows


def _is_in_token(node: ChunkTree, offset: int) -> bool:
    index = bisect_left(node.tokens.starts, offset, 0, len(node.tokens)) - 1
    return index >= 0 and node.tokens.end(index) > offset


def _starts_in_comment(node: ChunkTree, offsets: tuple[int, ...]) -> Iterator[bool]:
    yield node.chunk.lexer.state.comment is not None
    lexer, tokens = node.chunk.lexer, node.tokens
    # Each piece between two line starts is lexed once, from what the one before left open.
    at, open = 0, lexer.state.comment
    for offset in offsets[1:]:
        index = bisect_right(tokens.starts, offset - 1, 0, len(tokens)) - 1
        if index >= 0 and tokens.end(index) > at:
            at, open = tokens.end(index), None
        if lexer.lexicon.block_comments and at < offset and node.text[at:offset].strip():
            opening = lexer.in_state(lexer.state._replace(comment=open)).scan(node.text[at:offset]).opening
            open = opening and opening.open
        at = max(at, offset)
        yield open is not None


def _ends_in_comment(node: ChunkTree) -> bool:
    chunks = node.document.chunks
    return chunks[chunks.index(node.chunk) + 1].lexer.state.comment is not None


def is_movable(row: Row) -> bool:
    """A comment of several lines keeps its shape, so its first line stays too."""
    return not row.is_raw and bool(row.tokens or not row.runs_on) and row.text != indentation(row.text)
