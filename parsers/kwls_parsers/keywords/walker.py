"""The walker of Geurts and Meertens, section 3. It takes a line at a time, and never backs up."""

from collections.abc import Iterator, Sequence
from typing import Any, Final

from kwls_parsers.keywords.grammar import Expression
from kwls_parsers.keywords.graph import Vertex

LINE_END: Final = ""
"""The word after the last word of each line."""


class Frame:
    """A vertex on the walker's stack: where a statement that is still open goes on.

    The top frame is all that passes from one line to the next. `note` is the caller's own.
    """

    __slots__ = ("below", "note", "vertex")

    def __init__(self, vertex: Vertex, note: Any = None, below: "Frame | None" = None) -> None:
        self.vertex = vertex
        self.note = note
        self.below = below


class Walker:
    """Subclasses say how to read an expression, and may follow the walk through the other small methods.

    A line may end where a statement may start or has just ended. Once a statement is complete its line
    must end, unless `several` statements may share a line.
    """

    def __init__(self, *, several: bool = False) -> None:
        self.several = several
        self.words: Sequence[str] = (LINE_END,)
        self.position = self.first = 0
        self.just_ended = False
        self._forks: frozenset[Vertex] = frozenset()

    def resume(self, frame: Frame) -> None:
        self.frame: Frame | None = frame
        self.vertex = frame.vertex
        self.note = frame.note
        self.below = frame.below

    def suspend(self, vertex: Vertex) -> Frame:
        """A frame for going on at `vertex`. A repetition keeps one frame for all its rounds."""
        frame = self.frame
        if frame is not None and frame.vertex is vertex and frame.note is self.note:
            return frame
        return Frame(vertex, self.note, self.below)

    def take_line(self, stack: Frame, words: Sequence[str]) -> Frame | None:
        """The stack after a line, or None if `self.position` is at its first wrong symbol."""
        self.resume(stack)
        self.words = (*words, LINE_END)
        self.position = self.first = 0
        self.just_ended = False
        return self.suspend(self.vertex) if not words or self.walk() else None

    def walk(self) -> bool:
        """Go on to the end of the line. False means stuck at `self.position`."""
        while True:
            vertex = self.vertex
            if vertex in self._forks and (has_moved := self._settle_fork()) is not None:
                if has_moved:
                    continue
                return False
            word = self.words[self.position]
            if not word:
                return self.end_line()
            if word in vertex.keywords:
                self.take_keyword(vertex.keywords[word])
            elif vertex.statements and (start := self.find_statement(vertex)):
                self.enter(start[0], start[1])
            elif vertex.expressions and (arc := self.find_expression(vertex)):
                if not self.take_expression(arc[0], arc[1]):
                    return False
            elif not self._leave():
                return False

    def _settle_fork(self) -> bool | None:
        """For a subclass that chooses the way at its `_forks`: whether it could go that way, or None."""
        raise NotImplementedError

    def end_line(self) -> bool:
        while True:
            vertex = self.vertex
            if vertex.expressions and not self.just_ended and (arc := self.find_expression(vertex)):
                if not self.take_expression(*arc):
                    return False
            elif not vertex.completed or self.below is None:
                return self.just_ended or bool(vertex.completed) or self.may_break(vertex)
            elif vertex.arcs and (self.just_ended or self.may_break(vertex)):
                return True
            else:
                self.finish()

    def may_leave(self) -> bool:
        """Whether the next word may belong to an enclosing statement."""
        return bool(self.vertex.completed) and (self.several or self.position == self.first)

    def within_reach(self) -> Iterator[Vertex]:
        """The vertices whose arcs may take the next word, innermost first."""
        yield self.vertex
        frame = self.below if self.may_leave() else None
        while frame is not None:
            yield frame.vertex
            frame = frame.below if frame.vertex.completed else None

    def takes(self, vertex: Vertex) -> bool:
        """Whether an arc of this vertex fits the next word."""
        return bool(
            self.words[self.position] in vertex.keywords
            or (vertex.statements and self.find_statement(vertex))
            or (vertex.expressions and self.find_expression(vertex))
        )

    def _leave(self) -> bool:
        """Finish statements, but only if an enclosing one has a use for the next word."""
        for depth, vertex in enumerate(self.within_reach()):
            if depth and self.takes(vertex):
                for _ in range(depth):
                    self.finish()
                return True
        return False

    def may_break(self, vertex: Vertex) -> bool:
        return bool(vertex.statements)

    def find_statement(self, vertex: Vertex) -> tuple[Vertex, Vertex] | None:
        """The target of the statement arc that fits the next word, and the source of its type."""
        start = vertex.starts.get(self.words[self.position])
        if start is None and vertex.unannounced:
            return next((pair for pair in vertex.unannounced if self.find_expression(pair[1])), None)
        return start

    def find_expression(self, vertex: Vertex) -> tuple[Expression, Vertex] | None:
        word = self.words[self.position]
        for arc in vertex.expressions:
            expression = arc[0]
            if expression.optional or (word and expression.first is None) or word in (expression.first or ()):
                return arc
        return None

    def read_expression(self, expression: Expression) -> bool:
        """Move `self.position` past the longest expression, or to its first wrong symbol and give False."""
        raise NotImplementedError

    def take_expression(self, expression: Expression, target: Vertex) -> bool:
        if not self.read_expression(expression):
            return False
        self.move(target)
        return True

    def take_keyword(self, target: Vertex) -> None:
        self.position += 1
        self.move(target)

    def move(self, target: Vertex) -> None:
        self.vertex = target
        self.just_ended = False
        if target.mark is not None:
            self.arrive(target)

    def arrive(self, vertex: Vertex) -> None:
        """Called at each vertex that has a mark."""

    def enter(self, target: Vertex, source: Vertex) -> None:
        self.below = self.suspend(target)
        self.frame = None
        self.move(source)

    def finish(self) -> None:
        assert self.below is not None
        self.resume(self.below)
        self.just_ended = True
