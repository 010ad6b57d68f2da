"""Adds the lines that close what is still open."""

from functools import partial

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.stack import frames_from, is_block
from kwls.analysis.queries.stacks import bindings_of, stack_at
from kwls.analysis.queries.trials import parses_after
from kwls.features.formatting.anchors import margin_end, width_of
from kwls.features.formatting.bodies import holds_body
from kwls.features.formatting.nesting import Step, step_of
from kwls.features.quick_fixes.endings import ending, line_to_add_after, lines_of
from kwls.features.quick_fixes.free_closers import free_closer_fixes
from kwls.features.quick_fixes.trials import Trouble
from kwls.grammar.statements import NEWLINE, Hole
from kwls.grammar.terms import Bindings, build
from kwls.text.diagnostics import Fix
from kwls.text.lines import indentation
from kwls.text.positions import Edit, Range
from kwls.text.wording import shorten
from kwls_parsers.keywords import Frame

_MOST_CLOSED = 20
_LABEL_STEP = 10


def closer_fixes(trouble: Trouble) -> list[Fix]:
    document, diagnostic = trouble.document, trouble.diagnostic
    if document.language.layout.indent:
        return []
    if document.language.layout.is_free:
        return free_closer_fixes(trouble)
    if diagnostic.code == "unclosed":
        # It stands at the opener, and points at the line before which the block must end.
        lines = (each.location.range.start.line for each in diagnostic.related)
        return _closing(document, next(lines, len(document.lines)))
    if trouble.is_in_its_chunk:
        is_first = trouble.tokens.starts[trouble.index] <= _code_start(document, trouble.node.text)
        return _closing(document, trouble.node.number) if is_first else []
    at_end = document.problems.get(document.chunks.end, ())
    is_at_end = any(problem.message == diagnostic.message for problem in at_end)
    return _closing(document, len(document.lines)) if is_at_end else []


def _code_start(document: Document, text: str) -> int:
    margin = margin_end(document.language, text)
    return margin + len(indentation(text[margin:]))


def _closing(document: Document, number: int) -> list[Fix]:
    """Closes one statement after another, until line `number`, or the end of the file, is in order."""
    line, step = document.lines[number], step_of(document, Step())
    previous = document.file.code_before(line)
    if previous is None or (after := line_to_add_after(document, previous)) is None:
        return []
    unfinished = [frame for frame in frames_from(stack_at(document, number)) if not frame.vertex.completed]
    codes: list[str] = []
    for frame in unfinished[:_MOST_CLOSED]:
        words = ending(
            document.language, frame.vertex, partial(_bound_text, bindings_of(document, frame.note))
        )
        if words is None:
            return []
        width = width_of(document.language, frame.note.chunk.line.text) if frame.note.chunk else 0
        is_body = frame.note.chunk and words[0] not in frame.vertex.keywords and holds_body(frame.vertex)
        codes += lines_of(document.language, (NEWLINE, *words) if is_body else words, step, width)
        texts = _labelled(document, codes, previous.text, line.text)
        if texts and parses_after(document, document.file.chunk_at(number), texts):
            if len(texts) == 1 and not document.language.layout.label:
                after = _end_by_indentation(document, frame, after)
            end = len(document.lines[after].text)
            edit = Edit(Range.on_line(after, end, end), "".join(f"\n{text}" for text in texts))
            return [Fix(f"insert {shorten(', '.join(code.strip() for code in codes))}", (edit,))]
    return []


def _bound_text(bindings: Bindings, hole: Hole) -> str | None:
    """A hole that must repeat a token of the opening line, as a loop's variable does."""
    values = [build(term, bindings) for term in hole.terms]
    return values[0] if len(values) == 1 and isinstance(values[0], str) else None


def _labelled(document: Document, codes: list[str], before: str, after: str) -> list[str]:
    """Where each line needs a number, those between its neighbours'. Empty if there is no room."""
    language = document.language
    if not language.layout.label_required:
        return codes
    low, high = (text[: margin_end(language, text)].strip() for text in (before, after))
    if not low.isdecimal() or max(len(low), len(high)) > 18:
        return []
    room = (int(high) - int(low)) // (len(codes) + 1) if high.isdecimal() else _LABEL_STEP
    step = min(room, _LABEL_STEP)
    return [f"{int(low) + step * place} {code}" for place, code in enumerate(codes, 1)] if step > 0 else []


def _end_by_indentation(document: Document, block: Frame, last: int) -> int:
    """The line after which the author has stopped indenting the block's statements."""
    opener, language = block.note.chunk, document.language
    if opener is None:
        return last
    width, first = width_of(language, opener.line.text), document.file.last_line(opener)
    after = first
    for number in range(first + 1, last + 1):
        line = document.lines[number]
        if not document.file.has_code(line) or document.file.continues(number - 1):
            continue
        if width_of(language, line.text) <= width:
            entry = stack_at(document, number)
            is_in_block = entry.vertex is block.vertex and entry.note.chunk is opener
            # Outside the block, the lines that follow need a place that takes any number of statements.
            has_place = block.below is not None and is_block(block.below)
            return after if after > first and is_in_block and has_place else last
        after = line_to_add_after(document, line) or number
    return last
