"""Ever wider ranges round a position: token, expressions, hole, statements, file."""

from collections.abc import Iterator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.extents import extents_round, text_range, whole_range
from kwls.analysis.queries.tree import LineNode, StatementNode, line_tree
from kwls.features.common.symbols_at import token_at
from kwls.text.positions import Position, Range
from kwls_parsers import Tree


def selection_ranges(document: Document, position: Position) -> list[Range]:
    """Innermost first. Each holds the position, and is wider than the one before."""
    candidates = [
        *_on_line(line_tree(document, position.line), position),
        text_range(document, position.line, position.line),
        *(text_range(document, each.first, each.last) for each in extents_round(document, position.line)),
        whole_range(document),
    ]
    found = [Range(position, position)]
    for each in candidates:
        if each != found[-1] and each.start <= found[-1].start and found[-1].end <= each.end:
            found.append(each)
    return found[1:] or found


def _on_line(line: LineNode, position: Position) -> Iterator[Range]:
    index = token_at(line, position)
    if index is None:
        return
    yield line.range(index, index + 1)
    part = next((each for each in line.parts if each.start <= index < each.stop), None)
    if part is None:
        return
    yield from (line.range(each.start, each.stop) for each in reversed(_path(part.expression, index)))
    yield part.range
    statement: StatementNode | None = part.owner
    while statement and statement.note.line is line.line:
        yield statement.range
        statement = statement.parent
    yield line.range(0, len(line.tokens))


def _path(tree: Tree | None, index: int) -> list[Tree]:
    """From the root down to a token."""
    path = []
    while tree:
        path.append(tree)
        inner = (each for each in tree.children if isinstance(each, Tree))
        tree = next((each for each in inner if each.start <= index < each.stop), None)
    return path
