"""The parts of a layout that concern a line as such: its label, its length and its spacing."""

from typing import TYPE_CHECKING, Any

from kwls.analysis.messages.expectations import complaint
from kwls.analysis.model.problems import Problem, WholeLine
from kwls.grammar.tokens import literal_text
from kwls_parsers.keywords import Arc, Vertex

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker


def take_label(walker: "LineWalker") -> None:
    label = walker.layout.label
    assert label is not None
    hole: Any = label.kind
    fork = Vertex("label")
    fork.add(Arc(label, fork, ()))
    if walker.find_expression(fork):
        walker.read_expression(label)
        if walker.layout.ascending and walker.resolves_names:
            _check_order(walker)
        walker.declare_pending()
    elif walker.layout.label_required:
        walker.fail(complaint(walker.language, walker.tokens, 0, [hole.called]))
        if walker.words[0] not in walker.language.first_keywords:
            walker.position = 1
    walker.first = walker.position
    if not walker.words[walker.position]:
        if walker.layout.label_required:
            walker.recovery.report()
        walker.just_ended = True


def _check_order(walker: "LineWalker") -> None:
    hole: Any = walker.layout.label and walker.layout.label.kind
    before = walker.document.previous_with_tokens(walker.line)
    if before is None:
        return
    earlier = walker.language.lexer.scan(before.text, 0, hole.local_tokens)
    label, other = walker.tokens.texts[0], earlier.texts[0]
    if earlier.kinds[0] in hole.first and _rank(label) <= _rank(other):
        related = ((WholeLine(walker.document, before), "the line before"),)
        message = f"lines must be in ascending order, but {label} comes after {other}"
        walker.fail(Problem(*walker.tokens.span(0, 1), "line-order", message, related))


def _rank(label: str) -> tuple[int, str]:
    digits = label.lstrip("0")
    return len(digits), digits


def check_line(walker: "LineWalker") -> None:
    tokens, text, layout = walker.tokens, walker.text, walker.layout
    for index, kind in enumerate(tokens.kinds if layout.spaced else ()):
        word = literal_text(kind)
        if word and word.isalpha() and word in walker.language.keywords:
            start, end = tokens.span(index, index + 1)
            if text[max(start - 1, 0) : start].strip() or text[end : end + 1].strip():
                walker.fail(Problem(start, end, "bad-spacing", f"{word} needs a space on each side"))
    length = len(walker.line.text.rstrip())
    if layout.width and length > layout.width:
        message = f"the line has {length} characters, and may have {layout.width}"
        walker.fail(Problem(layout.width, length, "line-too-long", message))
