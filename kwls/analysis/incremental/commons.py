"""What all the documents of one language have in common."""

from kwls.analysis.solving.solver import Solver
from kwls.analysis.symbols.facts import Facts


class Commons:
    def __init__(self) -> None:
        self.facts = Facts()
        self.solver = Solver()
