"""A comment such as `kwls: ignore undefined-name, unused-name` silences those codes on its line."""

import re

from kwls.grammar.lexing.lexer import Lexer

_MARK = "kwls:"
_REQUEST = re.compile(rf"{_MARK}\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)")


def is_silenced(code: str, line: str, lexer: Lexer) -> bool:
    comment = lexer.scan(line).comment if _MARK in line else None
    request = None if comment is None else _REQUEST.search(line, comment)
    return request is not None and code in re.split(r"\s*,\s*", request[1])
