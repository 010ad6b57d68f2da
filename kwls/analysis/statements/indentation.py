"""Turns indentation into the keywords <indent> and <dedent>.

Lines that are indented wrongly go into a stray block, which takes anything, so that they give one error.
"""

from kwls.analysis.messages.expectations import describe_vertex, listed
from kwls.analysis.model.problems import AFTER_PREVIOUS_TOKEN, Problem
from kwls.analysis.model.stack import repeats
from kwls.analysis.statements.state import ParserState
from kwls.grammar.language import STRAY_BLOCK
from kwls.grammar.statements import DEDENT, INDENT
from kwls.text.lines import indent_width


def align(parser: ParserState) -> None:
    """Open or close blocks, until the innermost has the indentation of the chunk."""
    width, least = indent_width(parser.text), parser.layout.indent
    if parser.may_break(parser.vertex):
        if width > _width(parser):
            if width - _width(parser) < least and not parser.note.damaged:
                _report(parser, f"indent a block by at least {least} columns")
            parser.open_block(width)
            return
        if _skip_block(parser):
            _report_end(parser, "expected an indented block, but the next line is not indented")
    problem = "this line is indented, but no block starts here"
    excused = False
    while width < _width(parser):
        excused = parser.note.damaged and parser.vertex.type != STRAY_BLOCK
        _dedent(parser)
        problem = "this line's indentation is not that of any block round it"
    if width > _width(parser):
        if excused or parser.vertex.type == STRAY_BLOCK:
            parser.excuse()
        else:
            _report(parser, problem)
        parser.await_stray_block()
        parser.open_block(width)


def close_blocks(parser: ParserState, cause: str) -> None:
    if parser.may_break(parser.vertex) and _skip_block(parser):
        _report_end(parser, f"expected an indented block, but {cause}")
    while _width(parser):
        _dedent(parser)


def close_all(parser: ParserState) -> None:
    cause = "a blank line ends the statement"
    close_blocks(parser, cause)
    while parser.below is not None:
        _abandon(parser, cause)


def _width(parser: ParserState) -> int:
    indents = parser.note.indents
    return indents[0] if indents else 0


def _report(parser: ParserState, message: str) -> None:
    parser.fail(Problem(*parser.tokens.span(0, 1), "bad-indent", message))


def _report_end(parser: ParserState, message: str) -> None:
    parser.fail(Problem(AFTER_PREVIOUS_TOKEN, AFTER_PREVIOUS_TOKEN, "unexpected-end", message))


def _skip_block(parser: ParserState) -> bool:
    """Go on without the block that might have begun here. True if that is a mistake not yet reported."""
    vertex, damaged = parser.vertex, parser.note.damaged
    if vertex.completed or repeats(vertex):
        return False
    if INDENT in vertex.starts:
        parser.move(vertex.starts[INDENT][0])
    elif parser.below is not None:
        parser.finish()
    return not damaged


def _dedent(parser: ParserState) -> None:
    indents = parser.note.indents
    while parser.note.indents == indents:
        if DEDENT in parser.vertex.keywords:
            parser.leave_indentation()
            parser.move(parser.vertex.keywords[DEDENT])
        elif parser.below is None:
            parser.leave_indentation()
        else:
            _abandon(parser, "the block ends")


def _abandon(parser: ParserState, cause: str) -> None:
    if not parser.vertex.completed and not parser.note.damaged:
        _report_end(
            parser, f"expected {listed(describe_vertex(parser.language, parser.vertex))}, but {cause}"
        )
    parser.finish()
