"""Turns indentation into the keywords <indent> and <dedent>."""

from typing import TYPE_CHECKING

from kwls.analysis.messages.expectations import describe_vertex, listed
from kwls.analysis.model.problems import AFTER_PREVIOUS_TOKEN, Problem
from kwls.analysis.model.stack import is_block
from kwls.grammar.language import STRAY_BLOCK
from kwls.grammar.statements import DEDENT, INDENT
from kwls.text.lines import indent_width

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker

_WITHIN_ANYTHING = -1


class Indentation:
    """Lines that are indented wrongly go into a stray block, which takes anything, so they give one error."""

    def __init__(self, walker: "LineWalker") -> None:
        self.walker = walker

    @property
    def _width(self) -> int:
        indents = self.walker.note.indents
        return indents[0] if indents else 0

    def align(self) -> None:
        walker = self.walker
        width = indent_width(walker.text)
        if walker.may_break(walker.vertex):
            if width > self._width:
                if width - self._width < walker.layout.indent and not walker.note.damaged:
                    self._report(f"indent a block by at least {walker.layout.indent} columns")
                self._open(width)
                return
            if self._skip_block():
                self._report_end("expected an indented block, but the next line is not indented")
        problem = "this line is indented, but no block starts here"
        excused = False
        while width < self._width:
            excused = walker.note.damaged and walker.vertex.type != STRAY_BLOCK
            self._dedent()
            problem = "this line's indentation is not that of any block round it"
        if width > self._width:
            if excused or walker.vertex.type == STRAY_BLOCK:
                walker.recovery.excuse()
            else:
                self._report(problem)
            self.await_stray_block()
            self._open(width)

    def _report(self, message: str) -> None:
        self.walker.fail(Problem(*self.walker.tokens.span(0, 1), "bad-indent", message))

    def _report_end(self, message: str) -> None:
        self.walker.fail(Problem(AFTER_PREVIOUS_TOKEN, AFTER_PREVIOUS_TOKEN, "unexpected-end", message))

    def await_stray_block(self) -> None:
        walker = self.walker
        walker.enter(walker.vertex, walker.language.stray_block)
        walker.note = walker.note._replace(within=_WITHIN_ANYTHING, damaged=True)

    def _open(self, width: int) -> None:
        walker = self.walker
        if INDENT not in walker.vertex.keywords:
            word = walker.note.word
            walker.enter(*walker.vertex.starts[INDENT])
            walker.note = walker.note._replace(word=word)
        walker.note = walker.note._replace(indents=(width, walker.note.indents))
        walker.move(walker.vertex.keywords[INDENT])

    def _skip_block(self) -> bool:
        """Go on without the block that might have begun here. True if that is a mistake not yet reported."""
        walker = self.walker
        vertex, damaged = walker.vertex, walker.note.damaged
        if vertex.completed or is_block(walker.suspend(vertex)):
            return False
        if INDENT in vertex.starts:
            walker.move(vertex.starts[INDENT][0])
        elif walker.below is not None:
            walker.finish()
        return not damaged

    def _dedent(self) -> None:
        walker = self.walker
        indents = walker.note.indents
        assert indents is not None
        while walker.note.indents == indents:
            if DEDENT in walker.vertex.keywords:
                walker.note = walker.note._replace(indents=indents[1])
                walker.move(walker.vertex.keywords[DEDENT])
            elif walker.below is None:
                walker.note = walker.note._replace(indents=indents[1])
            else:
                self._abandon("the block ends")

    def _abandon(self, cause: str) -> None:
        walker = self.walker
        if not walker.vertex.completed and not walker.note.damaged:
            self._report_end(
                f"expected {listed(describe_vertex(walker.language, walker.vertex))}, but {cause}"
            )
        walker.finish()

    def close_blocks(self, cause: str) -> None:
        walker = self.walker
        if walker.may_break(walker.vertex) and self._skip_block():
            self._report_end(f"expected an indented block, but {cause}")
        while self._width:
            self._dedent()

    def close_all(self) -> None:
        cause = "a blank line ends the statement"
        self.close_blocks(cause)
        while self.walker.below is not None:
            self._abandon(cause)
