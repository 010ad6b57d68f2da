"""Diagnostics as workflow commands, which GitHub Actions shows beside the source."""

from pathlib import PurePath
from typing import TextIO

from kwls.cli.output.findings import Finding
from kwls.cli.output.terminal import visible
from kwls.text.diagnostics import Severity

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = str.maketrans({"%": "%25", ":": "%3A", ",": "%2C"})


class GithubReport:
    shows_help = False

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def add(self, findings: list[Finding]) -> None:
        for finding in findings:
            print(_annotation(finding), file=self._stream)

    def finish(self, files: int, is_complete: bool) -> None:
        """Each annotation stands by itself."""


def _annotation(finding: Finding) -> str:
    place = finding.place
    properties = {"file": PurePath(place.path).as_posix(), "line": place.line, "endLine": place.end_line}
    # GitHub takes columns only for a single line.
    if place.line == place.end_line:
        properties |= {"col": place.column, "endColumn": place.end_column}
    properties["title"] = f"kwls ({finding.code})"
    listed = ",".join(
        f"{name}={visible(str(value)).translate(_IN_PROPERTY)}" for name, value in properties.items()
    )
    lines = [finding.message, *(f"{other}: {message}" for other, message in finding.related)]
    message = "\n".join(map(visible, lines)).translate(_IN_MESSAGE)
    return f"::{_COMMANDS[finding.severity]} {listed}::{message}"


report = GithubReport
