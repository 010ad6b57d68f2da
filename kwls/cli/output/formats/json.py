"""Diagnostics for programs, as one JSON object."""

import json
from typing import Any, TextIO

from kwls.cli.output.findings import Finding, Place


class JsonReport:
    shows_help = False

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._diagnostics: list[dict[str, Any]] = []

    def add(self, findings: list[Finding]) -> None:
        self._diagnostics += (
            {
                **_fields(finding.place),
                "severity": finding.severity,
                "code": finding.code,
                "message": finding.message,
                "related": [{**_fields(place), "message": message} for place, message in finding.related],
            }
            for finding in findings
        )

    def finish(self, files: int, is_complete: bool) -> None:
        print(json.dumps({"files": files, "diagnostics": self._diagnostics}), file=self._stream)


def _fields(place: Place) -> dict[str, Any]:
    return {
        "path": place.path,
        "line": place.line,
        "column": place.column,
        "end_line": place.end_line,
        "end_column": place.end_column,
    }


report = JsonReport
