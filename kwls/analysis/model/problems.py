"""A diagnostic before it has a line number, so that it needn't change when lines come and go above it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, Protocol

from kwls.analysis.model.lines import Line
from kwls.text.positions import Location

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document


class Place(Protocol):
    """Columns of a line. A declaration is one, and keeps its columns up to date."""

    @property
    def document(self) -> "Document": ...
    @property
    def line(self) -> Line: ...
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


class Span(NamedTuple):
    document: "Document"
    line: Line
    start: int
    end: int


class WholeLine(NamedTuple):
    document: "Document"
    line: Line

    @property
    def start(self) -> int:
        return len(self.line.text) - len(self.line.text.lstrip())

    @property
    def end(self) -> int:
        return max(self.start, len(self.line.text.rstrip()))


class Replacement(NamedTuple):
    start: int
    end: int
    text: str


class Remedy(NamedTuple):
    """A fix within one line."""

    title: str
    replacements: tuple[Replacement, ...]


AFTER_PREVIOUS_TOKEN = -1
"""As a start: just after the last token before this line."""


class Problem(NamedTuple):
    start: int
    end: int
    code: str
    message: str
    related: tuple[tuple[Place | Location, str], ...] = ()
    remedies: Callable[[], list[Remedy]] = list
