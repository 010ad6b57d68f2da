"""Ever wider ranges round a position: token, expressions, hole, statements, file."""

from collections.abc import Iterator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.extents import chunks_leading_to, extents_round, text_range, whole_range
from kwls.analysis.queries.free_statements import free_statements
from kwls.analysis.queries.recording import tree_at
from kwls.analysis.queries.tree import ChunkTree, StatementNode
from kwls.features.common.symbols_at import token_at
from kwls.text.positions import Position, Range
from kwls_parsers import Tree


def selection_ranges(document: Document, position: Position) -> list[Range]:
    """Innermost first. Each holds the position, and is wider than the one before."""
    tree = tree_at(document, position.line)
    candidates = [*_in_chunk(tree, position), *_round_chunk(tree, position.line), whole_range(document.file)]
    found = [Range(position, position)]
    for each in candidates:
        if each != found[-1] and each.start <= found[-1].start and found[-1].end <= each.end:
            found.append(each)
    return found[1:] or found


def _round_chunk(tree: ChunkTree, number: int) -> Iterator[Range]:
    file = tree.document.file
    if file.language.layout.is_free:
        yield from (each.range for each in free_statements(tree.document, *chunks_leading_to(file, number)))
        return
    yield text_range(file, number, number)
    yield text_range(file, tree.number, file.last_line(tree.chunk))
    yield from (text_range(file, each.first, each.last) for each in extents_round(file, number))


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
    if tree.document.language.layout.is_free:
        return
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
