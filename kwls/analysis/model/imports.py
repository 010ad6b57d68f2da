"""The files that a document sees through its imports."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kwls.analysis.model.lines import Line
from kwls.grammar.tokens import TokenKind
from kwls.text.paths import identity

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document


class Import:
    """Once linked, it has a `target`, or a `failure` that completes a sentence about the file."""

    def __init__(self, document: "Document", line: Line, start: int, text: str, token: TokenKind) -> None:
        self.document = document
        self.line = line
        self.start = start
        self.end = start + len(text)
        self.written = _unquoted(text, token)
        self.path: Path = identity(document.path.parent / self.written)
        self.target: Document | None = None
        self.failure = ""

    @property
    def signature(self) -> tuple[Any, ...]:
        return (self.written,)

    def update(self, newer: "Import") -> None:
        self.start, self.end = newer.start, newer.end


def _unquoted(text: str, token: TokenKind) -> str:
    if token.quoting is None:
        return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'`" else text
    quote = next(quote for quote in token.quoting.quotes if text.startswith(quote))
    inner = text[len(quote) : -len(quote)]
    inner = inner.replace(quote * 2, quote) if token.quoting.doubled else inner
    return re.sub(r"\\(\W)", r"\1", inner) if token.quoting.escape else inner


def spell_import(document: "Document", path: str, token: TokenKind, quote: str = "") -> str | None:
    """The token that an import reads as this path, if there is one. `quote` is the one to use."""
    for mark in (quote,) if quote else token.quoting.quotes if token.quoting else ("", '"', "'"):
        escaped = path.replace("\\", "\\\\").replace(mark, f"\\{mark}") if mark else path
        for inner in (path, escaped, path.replace(mark, mark * 2)):
            text = mark + inner + mark
            scanned = document.language.lexer.scan(text, 0, (token,) if token.local else ())
            if (
                scanned.texts == [text, ""]
                and scanned.kinds[0] == token.name
                and _unquoted(text, token) == path
            ):
                return text
    return None


def closure(document: "Document", resolve: Callable[[Import], "Document | None"]) -> dict["Document", Import]:
    """All that `document` imports, each after what it imports itself, and with the import that brought it."""
    found: dict[Document, Import] = {}
    seen = {document}
    for direct in document.imports:
        path = [(document, iter([direct]))]
        while path:
            current, remaining = path[-1]
            if (each := next(remaining, None)) is None:
                path.pop()
                if current is not document:
                    found[current] = direct
            elif (target := resolve(each)) is not None and target not in seen:
                seen.add(target)
                path.append((target, iter(target.imports)))
    return found
