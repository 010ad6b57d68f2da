"""Reads context-free grammars in the notation of NLTK's `.cfg` files."""

import re
from collections.abc import Iterator

from kwls_parsers.grammar import Grammar, Rule

__all__ = ["NotationError", "read_cfg", "terminal"]

_LEXEME = re.compile(
    r"""[^\S\r\n]*(?:
        (?P<name>[\w/](?:[\w/^<>]+|-(?!>))*)
      | (?P<arrow>->)
      | (?P<end>(?:\#[^\r\n]*)?(?:\r\n?|\n|\Z))
      | (?P<word>"[^"\r\n]*"|'[^'\r\n]*')
      | (?P<bar>\|)
      | (?P<continuation>\\[^\S\r\n]*(?:\r\n?|\n|\Z))
      | (?P<directive>%\w*)
      | (?P<stray>.)
    )""",
    re.VERBOSE,
)


class NotationError(ValueError):
    """A mistake in a grammar's text. Lines and columns count from 1."""

    def __init__(self, message: str, line: int, column: int) -> None:
        super().__init__(message, line, column)
        self.message, self.line, self.column = message, line, column

    def __str__(self) -> str:
        return f"{self.line}:{self.column}: {self.message}"


def terminal(word: str) -> str:
    """The terminal for a word. The quotes keep it apart from a nonterminal that is spelt alike."""
    return f'"{word}"'


def read_cfg(text: str) -> Grammar:
    """Rules keep their order. Without `%start`, the head of the first rule is the start."""
    text = text.removeprefix("\ufeff")
    rules: list[Rule] = []
    terminals: set[str] = set()
    start = None
    for line in _lines(text):
        if line[0].lastgroup == "directive":
            start = _read_start(line)
        elif line[0].lastgroup != "end":
            rules += _read_rules(line, terminals)
    if not rules:
        raise _error_at(text, len(text), "the grammar has no rules")
    return Grammar(tuple(rules), start or rules[0].head, frozenset(terminals))


def _lines(text: str) -> Iterator[list[re.Match[str]]]:
    """The lexemes of each line, joined with its continuations. The last of them is the line's end."""
    line = []
    for lexeme in _LEXEME.finditer(text):
        if lexeme.lastgroup != "continuation":
            line.append(lexeme)
        if lexeme.lastgroup == "end":
            yield line
            line = []


def _read_start(line: list[re.Match[str]]) -> str:
    if line[0]["directive"] != "%start":
        raise _unexpected(line[0], "%start or a rule")
    start = _require(line[1], "name", "the start symbol")
    _require(line[2], "end", "the end of the line")
    return start


def _read_rules(line: list[re.Match[str]], terminals: set[str]) -> Iterator[Rule]:
    head = _require(line[0], "name", "a nonterminal")
    _require(line[1], "arrow", "->")
    body: list[str] = []
    for lexeme in line[2:]:
        match lexeme.lastgroup:
            case "name":
                body.append(lexeme["name"])
            case "word":
                body.append(terminal(lexeme["word"][1:-1]))
                terminals.add(body[-1])
            case "bar" | "end":
                yield Rule(head, tuple(body))
                body = []
            case _:
                raise _unexpected(lexeme, "a nonterminal, a quoted word or |")


def _require(lexeme: re.Match[str], kind: str, description: str) -> str:
    if lexeme.lastgroup != kind:
        raise _unexpected(lexeme, description)
    return lexeme[kind]


def _unexpected(lexeme: re.Match[str], expected: str) -> NotationError:
    found = "the end of the line" if lexeme.lastgroup == "end" else lexeme[0].lstrip()
    message = "this quote is never closed" if found in ('"', "'") else f"expected {expected}, found {found}"
    return _error_at(lexeme.string, lexeme.start(lexeme.lastgroup or 0), message)


def _error_at(text: str, offset: int, message: str) -> NotationError:
    lines = re.split(r"\r\n?|\n", text[:offset])
    return NotationError(message, len(lines), len(lines[-1]) + 1)
