"""Links from imports to their files."""

from pathlib import Path

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.problems import location_of
from kwls.text.positions import Range


def links(document: Document) -> list[tuple[Range, Path]]:
    """An import that fails has a diagnostic instead."""
    return [(location_of(each).range, each.path) for each in document.imports if each.target]
