"""Formats a document, some of its lines, or the lines round a new line break. It must be settled."""

from collections.abc import Generator, Iterator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.recording import chunk_tree
from kwls.analysis.queries.stacks import stack_at
from kwls.analysis.queries.tree import ChunkTree
from kwls.features.formatting.anchors import Anchors
from kwls.features.formatting.blocks import block_drafts
from kwls.features.formatting.bodies import awaits_block, has_nesting
from kwls.features.formatting.comments import place_comments
from kwls.features.formatting.drafts import Draft, Drafter
from kwls.features.formatting.nesting import Step, step_of, width_ahead
from kwls.text.lines import indent_width, indentation
from kwls.text.positions import Edit, Range

_CHUNKS_A_SLICE = 100
_CHUNKS_LOOKED_BACK = 40
_USUAL = Step()


def format_document(document: Document, fallback: Step = _USUAL) -> list[Edit]:
    """`fallback` is for a file that has no step of its own yet."""
    return format_lines(document, range(len(document.lines)), fallback)


def format_lines(document: Document, numbers: range, fallback: Step = _USUAL) -> list[Edit]:
    steps = formatting_steps(document, numbers, fallback)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        edits: list[Edit] = end.value
        return edits


def formatting_steps(document: Document, numbers: range, fallback: Step) -> Generator[None, None, list[Edit]]:
    """Pauses now and then, and gives the edits at the end."""
    numbers = range(numbers.start, min(numbers.stop, len(document.lines)))
    if not numbers:
        return []
    step, anchors = step_of(document, fallback), _anchors_above(document, numbers.start)
    first, last = map(document.file.chunk_index_at, (numbers[0], numbers[-1]))
    nodes: list[ChunkTree] = []
    for index in range(first, last + 1):
        nodes.append(chunk_tree(document, document.chunks[index]))
        if not document.language.layout.indent:
            anchors.add(nodes[-1])
        yield from _pause(document, len(nodes))
    drafter = Drafter(document, numbers, step, anchors)
    drafted: list[list[Draft]] = []
    for drafts in (
        block_drafts(document, drafter, nodes, numbers, step)
        if document.language.layout.indent
        else map(drafter.draft, nodes)
    ):
        drafted.append(drafts)
        yield from _pause(document, len(drafted))
    tried = [[each.text for each in drafts] for drafts in drafted]
    place_comments([each for drafts in drafted for each in drafts if each.number in numbers])
    edits = []
    for node, drafts, texts in zip(nodes, drafted, tried, strict=True):
        placed = [each.text for each in drafts]
        new = placed if placed == texts or drafter.reads_alike(node, drafts) else texts
        pairs = zip(drafts, new, strict=True)
        edits += [_smallest_edit(each.number, each.old, text) for each, text in pairs if text != each.old]
    return edits


def _pause(document: Document, count: int) -> Iterator[None]:
    if count % _CHUNKS_A_SLICE == 0:
        yield
        # Other work may have come in between.
        document.work()


def _anchors_above(document: Document, number: int) -> Anchors:
    """The lines just above show what is customary."""
    anchors, index = Anchors(document), document.file.chunk_index_at(number)
    if not document.language.layout.indent and has_nesting(document.language):
        for chunk in document.chunks.all[max(index - _CHUNKS_LOOKED_BACK, 0) : index]:
            anchors.add(chunk_tree(document, chunk))
    return anchors


def format_on_enter(document: Document, number: int, fallback: Step = _USUAL) -> list[Edit]:
    """Tidies the line that was just ended, and indents line `number`, which is the new one."""
    if not 0 < number < len(document.lines):
        return []
    language, line = document.language, document.lines[number]
    if line.text.strip() and not language.layout.indent:
        return format_lines(document, range(number - 1, number + 1), fallback)
    edits = format_lines(document, range(number - 1, number), fallback)
    if language.layout.label_required or not has_nesting(language) or _is_inside_something(document, number):
        return edits
    stack, step = stack_at(document, number), step_of(document, fallback)
    width = width_ahead(document, number, step, _anchors_above(document, number))
    if line.text.strip():
        # Moving a line that has text is safe only where a block is missing.
        lacks_block = awaits_block(stack.vertex) and indent_width(line.text) <= width - step.width
        if not lacks_block:
            return edits
    elif edits and stack.note.chunk and stack.note.chunk.line is document.lines[number - 1]:
        above = document.lines[number - 1].text
        (start, end), text = edits[0]
        width += indent_width(above[: start.column] + text + above[end.column :]) - indent_width(above)
    old, new = indentation(line.text), step.blanks(width)
    return edits if old == new else [*edits, Edit(Range.on_line(number, 0, len(old)), new)]


def _is_inside_something(document: Document, number: int) -> bool:
    """Whether the line is in a comment or goes on with a chunk, even if the closer is not typed yet."""
    file = document.file
    if file.continues(number - 1) or file.chunk_at(number).lexer.state.comment:
        return True
    above = file.code_before(document.lines[number])
    between = file.chunks.all[
        file.chunk_index_at(file.lines.index(above) if above else 0) : file.chunk_index_at(number)
    ]
    return any(chunk.shape.unclosed for chunk in between)


def _smallest_edit(number: int, old: str, new: str) -> Edit:
    """So that the cursor and the editor's marks stay where they are."""
    start = _shared_length(old, new)
    tail = _shared_length(old[start:][::-1], new[start:][::-1])
    return Edit(Range.on_line(number, start, len(old) - tail), new[start : len(new) - tail])


def _shared_length(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((place for place, (left, right) in pairs if left != right), min(len(one), len(other)))
