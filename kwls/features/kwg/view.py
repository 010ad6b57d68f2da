"""A grammar as an editor sees it: its lines, its pieces, and the symbols that they stand for."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from kwls.analysis.project.workspace import Workspace
from kwls.grammar.loader import LoadedGrammar
from kwls.grammar.notation.draft import ROLES
from kwls.grammar.notation.source import Entry, Piece, outline, placeholders
from kwls.grammar.terms import PART
from kwls.text.decoding import Unreadable
from kwls.text.lines import split_lines
from kwls.text.positions import Position, Range


class Kind(NamedTuple):
    called: str
    highlight: str


_HIGHLIGHTS = {
    "token": "variable",
    "role": "variable",
    "domain": "type",
    "names": "type",
    "inherited": "type",
}
KINDS = {
    **{role: Kind(called, _HIGHLIGHTS.get(role, "function")) for role, called in ROLES.values()},
    "form": Kind("a word of a form", "label"),
    "phrase": Kind("a word of a predicate or function", "function"),
    "affix": Kind("an affix variable", "parameter"),
}
"""By the role of a piece that stands for a symbol."""
_FAMILIES = {role: role for role in ("domain", "names", "form", "phrase", "affix")} | {"inherited": "names"}


class Symbol(NamedTuple):
    """All that can fill a hole has the `family` "filling", since those share one set of names."""

    family: str
    scope: Entry | str | None
    name: str


def symbol_of(piece: Piece) -> Symbol | None:
    if piece.role not in KINDS or (piece.role == "affix" and piece.word.text == PART):
        return None
    return Symbol(_FAMILIES.get(piece.role, "filling"), piece.scope, piece.word.text)


class GrammarView:
    """Good until the workspace next changes. With `loaded`, it is a view of that reading of the grammar."""

    def __init__(self, workspace: Workspace, path: Path, loaded: LoadedGrammar | None = None) -> None:
        self.workspace = workspace
        self.path = path
        self._loaded = loaded
        self._sections: dict[Path, list[Entry]] = {}

    @property
    def loaded(self) -> LoadedGrammar:
        return self._loaded or self.workspace.languages.grammar(self.path).loaded

    def text(self, path: Path) -> str:
        try:
            return self.workspace.text(path)
        except Unreadable:
            return ""

    @cached_property
    def lines(self) -> list[str]:
        return split_lines(self.text(self.path))

    def sections(self, path: Path) -> list[Entry]:
        if path not in self._sections:
            self._sections[path] = outline(path, self.text(path))
        return self._sections[path]

    def section_at(self, path: Path, line: int) -> Entry | None:
        return next((each for each in reversed(self.sections(path)) if each.number <= line), None)

    @cached_property
    def pieces(self) -> list[Piece]:
        """Of all its sources, in the order of the text, with what is inherited first."""
        ranks = {path: -place for place, path in enumerate(self.loaded.sources)}

        def place(piece: Piece) -> tuple[int, Range]:
            return ranks[piece.word.location.path], piece.word.location.range

        read = sorted({piece.word.location: piece for piece in self.loaded.pieces}.values(), key=place)
        in_messages = (Piece("affix", word, scope=scope) for word, _, scope in placeholders(read) if scope)
        return sorted([*read, *in_messages], key=place)

    @cached_property
    def own_pieces(self) -> list[Piece]:
        return [piece for piece in self.pieces if piece.word.location.path == self.path]

    def piece_at(self, position: Position) -> Piece | None:
        """The one under the cursor, or else the one that ends there. A name goes before what it touches."""
        touched = [piece for piece in self.own_pieces if piece.word.location.range.touches(position)]
        return max(reversed(touched), key=lambda piece: piece.role in KINDS, default=None)

    @cached_property
    def _by_symbol(self) -> dict[Symbol, list[Piece]]:
        found: dict[Symbol, list[Piece]] = {}
        for piece in self.pieces:
            if symbol := symbol_of(piece):
                found.setdefault(symbol, []).append(piece)
        return found

    def occurrences(self, symbol: Symbol) -> list[Piece]:
        return self._by_symbol.get(symbol, [])

    def definitions(self, symbol: Symbol) -> list[Piece]:
        """The original, then those that add to it or replace it. A variable is set where it first stands."""
        found = self.occurrences(symbol)
        return [piece for piece in found if piece.defines] or found[:1]

    def definition(self, symbol: Symbol) -> Piece:
        """The one that counts: a token replaces an inherited one. The symbol must occur."""
        found = self.definitions(symbol)
        return found[-1 if found[0].role == "token" else 0]
