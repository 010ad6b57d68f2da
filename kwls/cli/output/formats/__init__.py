"""The output formats of `kwls check`. Each is the `report` of the module that has its name."""

from importlib import import_module
from typing import Protocol, TextIO

from kwls.cli.output.findings import Finding

FORMATS = ("text", "json", "sarif", "github")


class Report(Protocol):
    shows_help: bool

    def add(self, findings: list[Finding]) -> None: ...

    def finish(self, files: int, is_complete: bool) -> None:
        """`files` were checked. `is_complete` says that those are all that should have been."""


def open_report(format: str, stream: TextIO) -> Report:
    report: Report = import_module(f"{__name__}.{format}").report(stream)
    return report
