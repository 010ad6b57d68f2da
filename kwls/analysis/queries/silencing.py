"""A comment such as `kwls: ignore undefined-name, unused-name` silences those codes on its line."""

import re

from kwls.analysis.model.source import SourceFile
from kwls.text.positions import Position

_MARK = "kwls:"
_REQUEST = re.compile(rf"{_MARK}\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)")


def is_silenced(code: str, file: SourceFile, number: int) -> bool:
    """On the line with this number."""
    line = file.lines[number].text
    for request in _REQUEST.finditer(line) if _MARK in line else ():
        if code in re.split(r"\s*,\s*", request[1]):
            chunk = file.chunk_at(number)
            offset = file.offset(chunk, Position(number, request.start()))
            comments = chunk.lexer.scan(chunk.text).comments(chunk.text)
            if any(start <= offset < end for start, end in comments):
                return True
    return False
