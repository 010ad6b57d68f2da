"""Reads a .kwt file. docs/commands.md describes the format.

Each line of a program stands behind a bar, so no text can be taken for a part of the format.
"""

import re
from pathlib import PurePosixPath

from attrs import define, field, frozen

SUFFIX = ".kwt"
FORMAT_VERSION = 1
GUTTER = len("| ")
TREE = ">"

_VERSION = re.compile(r"kwls test ([0-9]{1,9})")
_MARK = re.compile(r"[ \t]{2,}(\^+) +([\w-]+)(?:: (.*))?")
_KINDS = "=== title, --- file, | text, ^ mark, > tree or # comment"


class Malformed(Exception):
    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


@frozen
class Mark:
    """An expected diagnostic. A `row` is the index of a line of the .kwt file."""

    row: int
    column: int
    width: int
    code: str
    message: str | None


@define
class TextLine:
    row: int
    text: str
    marks: list[Mark] = field(factory=list)


@define
class File:
    name: str
    row: int
    lines: list[TextLine] = field(factory=list)
    tree_rows: list[int] = field(factory=list)

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


@define
class Case:
    """It has the rows from `row` up to `stop`."""

    title: str
    row: int
    stop: int
    files: list[File] = field(factory=list)


def read_cases(lines: list[str]) -> list[Case]:
    """Raises Malformed."""
    version = _VERSION.fullmatch(lines[0].rstrip())
    if version is None:
        raise Malformed(0, f"a test file starts with its format version: kwls test {FORMAT_VERSION}")
    if int(version[1]) != FORMAT_VERSION:
        raise Malformed(0, f"this kwls reads format {FORMAT_VERSION}, and the file has format {version[1]}")
    reader = _Reader()
    for row, line in enumerate(lines):
        if row and line.strip() and not line.startswith("#"):
            reader.read(row, line)
    for case in reader.cases:
        empty = next((file.row for file in case.files if not file.lines), None if case.files else case.row)
        if empty is not None:
            raise Malformed(empty, "no text follows; an empty text is a line with just |")
    return reader.cases


class _Reader:
    def __init__(self) -> None:
        self.cases: list[Case] = []
        self._default_name = ""

    def read(self, row: int, line: str) -> None:
        sign, _, rest = line.partition(" ")
        if sign == "===":
            if not rest.strip():
                raise Malformed(row, "a case needs a title after ===")
            self.cases.append(Case(rest.strip(), row, row))
        elif self.cases:
            self._read_in_case(row, line, sign, rest)
        elif sign == "file" and not self._default_name:
            self._default_name = _file_name(row, rest)
        else:
            raise Malformed(row, "expected a case, which starts with === and its title")
        if self.cases:
            self.cases[-1].stop = row + 1

    def _read_in_case(self, row: int, line: str, sign: str, rest: str) -> None:
        files = self.cases[-1].files
        if sign == "---":
            name = _file_name(row, rest)
            if any(file.name == name for file in files):
                raise Malformed(row, f"this case has a file {name} already")
            files.append(File(name, row))
        elif sign == "|":
            if not files and not self._default_name:
                raise Malformed(
                    row, "this text needs a name: put `file NAME` above the first case, or `--- NAME` here"
                )
            files += [] if files else [File(self._default_name, row)]
            if files[-1].tree_rows:
                raise Malformed(row, "the text goes on after its tree")
            files[-1].lines.append(TextLine(row, rest))
        elif sign != TREE and not line.lstrip().startswith("^"):
            raise Malformed(row, f"a line is one of {_KINDS}, with a space after its sign")
        elif not files or not files[-1].lines:
            raise Malformed(row, "a mark or a tree goes below the text that it is for")
        elif sign == TREE:
            files[-1].tree_rows.append(row)
        elif mark := _MARK.fullmatch(line.rstrip()):
            files[-1].lines[-1].marks.append(
                Mark(row, mark.start(1) - GUTTER, len(mark[1]), mark[2], mark[3])
            )
        else:
            raise Malformed(row, "a mark is carets under the text, then a code, as in: ^^ unexpected-token")


def _file_name(row: int, written: str) -> str:
    path = PurePosixPath(written.strip())
    if not path.name or path.is_absolute() or ".." in path.parts:
        raise Malformed(row, "expected the name of a file, in this folder or below it")
    return str(path)
