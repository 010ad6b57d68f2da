"""The first stage: what a line declares for the whole file, and what it imports.

A line's outline depends on its text alone. So a file can be imported without being analysed, and what is
declared never hangs on what is declared.
"""

import re
from typing import TYPE_CHECKING, TypeAlias

from kwls.analysis.holes.patterns import DeclaredStatement
from kwls.analysis.model.imports import Import
from kwls.analysis.model.lines import Line
from kwls.analysis.statements.parser import LineWalker
from kwls.analysis.symbols.name_table import Declaration
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.names import Action, Namespace
from kwls.text.wording import nearest
from kwls_parsers.affix import ANY, Value

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document

OutlineItem: TypeAlias = DeclaredStatement | Declaration | Import
Outline: TypeAlias = tuple[OutlineItem, ...]

_FIRST_WORD = re.compile(r"\s*(\w*)")
_MOST_REMEMBERED = 10_000


class _Exporter(Resolver):
    """Sees no names, and declares only those that are exported."""

    def look_up(self, namespace: Namespace, name: str) -> Declaration | None:
        return None

    def use(self, namespace: Namespace, text: str, index: int) -> tuple[Value, ...]:
        return (ANY,) * len(namespace.domains)

    def declare(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> tuple[Value, ...]:
        if action.namespace.exported:
            place = (self.document, self.line, self.tokens.starts[index])
            self.declared.append(
                Declaration(*place, text, action.namespace, values, self.document.scope, action.verb)
            )
        return values


class Outliner(LineWalker):
    resolves_names = False

    def __init__(self, document: "Document") -> None:
        super().__init__(document, _Exporter(document))
        words = sorted(self.language.outline_words)
        flags = re.IGNORECASE if self.language.lexer.ignore_case else 0
        self._mention = re.compile("|".join(map(re.escape, words)) or "(?!)", flags)
        self._slips: dict[str, bool] = {}

    def may_declare(self, text: str) -> bool:
        if self._mention.search(text):
            return True
        word = _FIRST_WORD.match(text)[1]  # type: ignore[index]
        if word not in self._slips:
            if len(self._slips) > _MOST_REMEMBERED:
                self._slips.clear()
            known = self.language.lexer.fold(word) in self.language.keywords
            self._slips[word] = not known and nearest(word, self.language.outline_words) is not None
        return self._slips[word]

    def outline_of(self, line: Line, text: str) -> Outline:
        self.walk_line(line, text, self.document.root)
        statements = [item for item in self.outline if isinstance(item, DeclaredStatement)]
        if self.guessed:
            for statement in statements:
                statement.sound = False
            return tuple(statements)
        return (*self.outline, *(each for each in self.names.declared if each.namespace.exported))
