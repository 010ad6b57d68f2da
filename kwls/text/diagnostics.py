"""What kwls has to say about a place in a file."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

from attrs import field, frozen

from kwls.text.positions import Edit, Location, Range

CODES = (
    "unexpected-token",
    "unexpected-end",
    "unknown-statement",
    "keyword-clash",
    "bad-pattern",
    "bad-indent",
    "undefined-name",
    "duplicate-name",
    "type-mismatch",
    "ambiguous-expression",
    "import-not-found",
    "limit-exceeded",
    "not-allowed",
    "line-order",
    "line-too-long",
    "bad-spacing",
    "unused-name",
    "unused-declaration",
    "unreadable-file",
    "guessed-encoding",
    "broken-grammar",
    "internal-error",
    "bad-settings",
    "bad-grammar",
    "bad-token",
    "bad-affix",
    "undetermined-choice",
    "keyword-continues-expression",
    "grammar-conflict",
    "unreachable-token",
    "unused-definition",
    "empty-definition",
)
"""docs/diagnostics.md describes each."""


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


class Related(NamedTuple):
    location: Location
    message: str


class Fix(NamedTuple):
    """Edits, all in the diagnostic's own file, that would remove it."""

    title: str
    edits: tuple[Edit, ...]


@frozen
class Diagnostic:
    """`fixes` is a function, because finding a repair costs more than a keystroke may."""

    range: Range
    code: str
    message: str
    severity: Severity = Severity.ERROR
    related: tuple[Related, ...] = ()
    fixes: Callable[[], list[Fix]] = field(default=list, eq=False, repr=False)
