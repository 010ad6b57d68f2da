"""Formats a document, some of its lines, or the lines round a new line break. It must be settled."""

from collections.abc import Generator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.stacks import stack_at
from kwls.features.formatting.comments import place_comments
from kwls.features.formatting.drafts import Drafter, fits, indent_blocks
from kwls.features.formatting.nesting import Step, awaits_block, has_nesting, step_of, width_ahead
from kwls.text.lines import indent_width, indentation
from kwls.text.positions import Edit, Range

_LINES_A_SLICE = 100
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
    step = step_of(document, fallback)
    drafter, drafts = Drafter(document, step), []
    for number in range(numbers.start, min(numbers.stop, len(document.lines))):
        drafts.append(drafter.draft(number))
        if len(drafts) % _LINES_A_SLICE == 0:
            yield
            # Other work may have come in between.
            document.work()
    if document.language.layout.indent:
        indent_blocks(document, drafts, step)
    place_comments(drafts)
    changed = (each for each in drafts if each.text != each.old and fits(document, each.text))
    return [_smallest_edit(each.number, each.old, each.text) for each in changed]


def format_on_enter(document: Document, number: int, fallback: Step = _USUAL) -> list[Edit]:
    """Tidies the line that was just ended, and indents line `number`, which is the new one."""
    if not 0 < number < len(document.lines):
        return []
    language, line = document.language, document.lines[number]
    if line.text.strip() and not language.layout.indent:
        return format_lines(document, range(number - 1, number + 1), fallback)
    edits = format_lines(document, range(number - 1, number), fallback)
    if language.layout.label_required or not has_nesting(language) or document.file.continues(number - 1):
        return edits
    stack, step = stack_at(document, number), step_of(document, fallback)
    width = width_ahead(document, number, step)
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


def _smallest_edit(number: int, old: str, new: str) -> Edit:
    """So that the cursor and the editor's marks stay where they are."""
    start = _shared_length(old, new)
    tail = _shared_length(old[start:][::-1], new[start:][::-1])
    return Edit(Range.on_line(number, start, len(old) - tail), new[start : len(new) - tail])


def _shared_length(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((place for place, (left, right) in pairs if left != right), min(len(one), len(other)))
