"""Where indentation is syntax, a top-level statement moves as a whole or not at all."""

from collections.abc import Iterator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.tree import ChunkTree
from kwls.features.formatting.anchors import is_broken
from kwls.features.formatting.drafts import Draft, Drafter
from kwls.features.formatting.nesting import Step
from kwls.text.lines import indent_width


def block_drafts(
    document: Document, drafter: Drafter, nodes: list[ChunkTree], numbers: range, step: Step
) -> Iterator[list[Draft]]:
    """For each of the chunks, which are those of the lines with these `numbers`."""
    statements: list[list[ChunkTree]] = [[]]
    for node in nodes:
        if len(node.tokens) and not indent_width(node.text):
            statements.append([])
        statements[-1].append(node)
    last = document.file.last_line(nodes[-1].chunk)
    following = document.file.code_after(document.lines[last])
    is_cut_short = last not in numbers or (following and indent_width(following.text))
    for statement in statements:
        is_whole = statement is not statements[0] and not (statement is statements[-1] and is_cut_short)
        if is_whole and not document.language.lexer.lexicon.cells and not any(map(is_broken, statement)):
            widths = _widths(statement, step)
            moved = [*map(drafter.draft, statement, widths)]
            pairs = zip(moved, widths, strict=True)
            if all(width in (None, indent_width(drafts[0].text)) for drafts, width in pairs):
                yield from moved
                continue
        yield from map(drafter.draft, statement)


def _widths(statement: list[ChunkTree], step: Step) -> list[int | None]:
    open_widths: list[int] = []
    found: list[int | None] = []
    for node in statement:
        if not len(node.tokens):
            found.append(None)
            continue
        width = indent_width(node.text)
        while open_widths and open_widths[-1] >= width:
            open_widths.pop()
        found.append(step.width * len(open_widths))
        open_widths.append(width)
    return found
