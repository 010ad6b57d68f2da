"""What the documents of one language have in common, if they read more of each other than outlines."""

from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar

from kwls.analysis.model.source import SourceFile
from kwls.analysis.symbols.facts import Facts

if TYPE_CHECKING:
    from kwls.analysis.solving.solver import Solver

Member = TypeVar("Member")


class Commons(Generic[Member]):
    def __init__(self) -> None:
        self.facts = Facts()
        self.documents: dict[SourceFile, Member] = {}
        self.due: dict[Member, None] = {}
        """Those that may have chunks to analyse, the earliest first."""
        self.at_work: Member | None = None
        """The one that is being edited or analysed. After an exception, it is the one that raised it."""
        self.changes = 0
        """Counts edits, and the coming and going of files."""

    @cached_property
    def solver(self) -> "Solver":
        # Most languages infer nothing, so start-up doesn't pay for the import.
        from kwls.analysis.solving.solver import Solver

        return Solver()
