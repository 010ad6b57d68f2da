"""The wording of syntax errors, from the same walker and engines that found them."""

from functools import partial
from typing import TYPE_CHECKING

from kwls.analysis.messages.expectations import (
    LINE_END,
    complaint,
    describe_terminals,
    describe_vertex,
    listed,
)
from kwls.analysis.messages.repairs import repair_remedies
from kwls.analysis.model.problems import AFTER_PREVIOUS_TOKEN, Place, Problem, Remedy, Replacement, WholeLine
from kwls.analysis.model.stack import frames_from
from kwls.grammar.statements import NEWLINE
from kwls.text.wording import quote, shorten
from kwls_parsers import LimitExceeded
from kwls_parsers.keywords import Frame

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker

_MOST_OPEN_SHOWN = 5


def continuations(walker: "LineWalker") -> frozenset[str]:
    """The terminals with which the expression that reaches up to the walker could go on."""
    if walker.last_expression is None:
        return frozenset()
    reader, kinds, start, stop = walker.last_expression
    if stop != walker.position:
        return frozenset()
    try:
        return reader.engines.expected(reader.expression.with_any_role(kinds[start:stop]))
    except LimitExceeded:
        return frozenset()


def syntax_error(walker: "LineWalker") -> Problem:
    language, tokens, position = walker.language, walker.tokens, walker.position
    terminals = continuations(walker)
    expected = [] if walker.broken else _expected_by_statements(walker)
    if walker.last_expression and terminals:
        expected += describe_terminals(language, walker.last_expression[0].expression, terminals)
    if tokens.kinds[position].endswith(".unclosed") and _awaits_text(walker, terminals):
        end = tokens.end(position)
        return Problem(
            end,
            end,
            "unexpected-end",
            f"expected a closing quote for {quote(tokens.texts[position])}, but the line ends",
        )

    problem = complaint(language, tokens, position, expected)
    if terminals and not walker.broken and _is_unchained(walker, terminals):
        return problem._replace(
            message=f"{quote(tokens.texts[position])} doesn't chain with the operator before it"
        )
    if walker.broken and walker.last_expression:
        reader, kinds, start, _ = walker.last_expression
        after = next(target for arc, target in walker.vertex.expressions if arc.kind is walker.broken)
        return problem._replace(
            remedies=partial(repair_remedies, reader, tokens, kinds, start, position, after)
        )
    if position == walker.first and not walker.vertex.completed:
        return problem._replace(related=still_open(walker, [walker.suspend(walker.vertex)]))
    return problem


def _is_unchained(walker: "LineWalker", terminals: frozenset[str]) -> bool:
    """Whether the next token is an operator that only its lack of grouping keeps out."""
    assert walker.last_expression is not None
    expression, kind = walker.last_expression[0].expression, walker.tokens.kinds[walker.position]
    rules = zip(expression.alternatives, expression.grammar.rules, strict=True)
    unchained = {rule.body[1] for each, rule in rules if each.priority and each.priority.grouping == "none"}
    return kind in unchained and bool(terminals & expression.operators)


def _awaits_text(walker: "LineWalker", terminals: frozenset[str]) -> bool:
    name = walker.tokens.kinds[walker.position].partition(".")[0]
    holes = [] if walker.broken else [arc.kind for arc, _ in walker.vertex.expressions]
    firsts = terminals.union(*(hole.first for hole in holes))  # type: ignore[attr-defined]
    return any(kind.partition(".")[0] == name for kind in firsts)


def _expected_by_statements(walker: "LineWalker") -> list[str]:
    expected = [each for vertex in walker.within_reach() for each in describe_vertex(walker.language, vertex)]
    if walker.last_pattern and walker.last_pattern[1] == walker.position:
        expected = [
            "a keyword",
            *(part.called for part in walker.last_pattern[0].holes.expression.parts[:1]),
            *expected,
        ]
    if walker.position == walker.first:
        return expected
    if walker.vertex.completed or NEWLINE in walker.vertex.keywords:
        expected += [quote(walker.layout.separator)] if walker.layout.separator else []
        expected.append(LINE_END)
    return expected


def unknown_statement(walker: "LineWalker", guess: str | None) -> Problem:
    span = walker.tokens.span(walker.position, walker.position + 1)
    problem = Problem(
        *span, "unknown-statement", f"unknown statement {shorten(walker.tokens.texts[walker.position])}"
    )
    if guess is None:
        return problem
    message = f"{problem.message}; did you mean {guess}?"
    return problem._replace(message=message, remedies=partial(word_remedy, problem, guess))


def word_remedy(problem: Problem, word: str) -> list[Remedy]:
    return [Remedy(f"write {word}", (Replacement(problem.start, problem.end, word),))]


def still_open(walker: "LineWalker", frames: list[Frame]) -> tuple[tuple[Place, str], ...]:
    notes = [frame.note for frame in frames if frame.note.line is not None][:_MOST_OPEN_SHOWN]
    return tuple((WholeLine(walker.document, note.line), f"this {note.word} is still open") for note in notes)


def unfinished_at_end(walker: "LineWalker") -> Problem | None:
    """What the stack still needs when the file ends."""
    frames = frames_from(walker.suspend(walker.vertex))
    unfinished = [frame for frame in frames if not frame.vertex.completed and not frame.note.damaged]
    if not unfinished:
        return None
    message = f"expected {listed(describe_vertex(walker.language, unfinished[0].vertex))}, but the file ends"
    return Problem(
        AFTER_PREVIOUS_TOKEN, AFTER_PREVIOUS_TOKEN, "unexpected-end", message, still_open(walker, unfinished)
    )
