"""Ever wider ranges round a position: token, expressions, hole, statements, file."""

from collections.abc import Iterator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.extents import extents_round, text_range, whole_range
from kwls.analysis.queries.recording import tree_at
from kwls.analysis.queries.tree import ChunkTree, StatementNode
from kwls.features.common.symbols_at import token_at
from kwls.text.positions import Position, Range
from kwls_parsers import Tree


def selection_ranges(document: Document, position: Position) -> list[Range]:
    """Innermost first. Each holds the position, and is wider than the one before."""
    candidates = [
        *_in_chunk(tree_at(document, position.line), position),
        text_range(document.file, position.line, position.line),
        *(
            text_range(document.file, each.first, each.last)
            for each in extents_round(document.file, position.line)
        ),
        whole_range(document.file),
    ]
    found = [Range(position, position)]
    for each in candidates:
        if each != found[-1] and each.start <= found[-1].start and found[-1].end <= each.end:
            found.append(each)
    return found[1:] or found


def _in_chunk(tree: ChunkTree, position: Position) -> Iterator[Range]:
    index = token_at(tree, position)
    if index is None:
        return
    yield tree.range(index, index + 1)
    part = next((each for each in tree.parts if each.start <= index < each.stop), None)
    if part is None:
        return
    yield from (tree.range(each.start, each.stop) for each in reversed(_path(part.expression, index)))
    yield part.range
    statement: StatementNode | None = part.owner
    while statement and statement.note.chunk is tree.chunk:
        yield statement.range
        statement = statement.parent
    yield tree.range(0, len(tree.tokens))


def _path(tree: Tree | None, index: int) -> list[Tree]:
    """From the root down to a token."""
    path = []
    while tree:
        path.append(tree)
        inner = (each for each in tree.children if isinstance(each, Tree))
        tree = next((each for each in inner if each.start <= index < each.stop), None)
    return path
