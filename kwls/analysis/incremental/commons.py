"""What the documents of one language have in common, if they read more of each other than outlines."""

from typing import TYPE_CHECKING

from kwls.analysis.model.source import SourceFile
from kwls.analysis.solving.solver import Solver
from kwls.analysis.symbols.facts import Facts

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document


class Commons:
    def __init__(self) -> None:
        self.facts = Facts()
        self.solver = Solver()
        self.documents: dict[SourceFile, Document] = {}
        self.due: dict[Document, None] = {}
        """Those that may have chunks to analyse, the earliest first."""
        self.at_work: Document | None = None
        """The one that is being edited or analysed. After an exception, it is the one that raised it."""
        self.changes = 0
        """Counts edits, and the coming and going of files."""

    def solve(self, most: float) -> None:
        for file in sorted(self.solver.work(most), key=lambda file: file.path):
            if (document := self.documents.get(file)) and document.on_findings:
                document.on_findings()
