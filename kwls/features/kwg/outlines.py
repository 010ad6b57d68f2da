"""What covers a whole grammar: semantic tokens, symbols and folds."""

from collections.abc import Iterator

from kwls.features.kwg.view import KINDS, GrammarView, symbol_of
from kwls.features.structure.folding import Fold, runs
from kwls.features.structure.semantic_tokens import BUILT_IN, DECLARATION, Highlight, Row
from kwls.features.structure.symbols import OutlineSymbol
from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.notation.source import Cursor, Entry, Piece
from kwls.text.lines import indentation
from kwls.text.positions import Location, Position, Range
from kwls.text.wording import shorten

_HIGHLIGHTS = {
    **{role: kind.highlight for role, kind in KINDS.items()},
    "directive": "keyword",
    "built-in": "function",
    "keyword": "string",
    "string": "string",
    "regex": "regexp",
    "number": "number",
    "slot": "parameter",
}
_LONGEST_NAME = 80


def highlighted_rows(view: GrammarView) -> list[Row]:
    """One for each line. What follows a mistake in its entry has no colour."""
    found: list[list[Highlight]] = [[] for _ in view.lines]
    for piece in view.own_pieces:
        start, end = piece.word.location.range
        highlight = Highlight(start.column, end.column, _HIGHLIGHTS[piece.role], _modifiers(view, piece))
        row = found[start.line]
        if row and highlight.start < row[-1].end:
            # A name inside a pattern or a message cuts that in two.
            row[-1:] = [
                row[-1]._replace(end=highlight.start),
                highlight,
                row[-1]._replace(start=highlight.end),
            ]
        else:
            row.append(highlight)
    for text, highlights in zip(view.lines, found, strict=True):
        read = highlights[-1].end if highlights else 0
        comment = text.find("#", read)
        # Where a string or pattern was left unread, the sign may be inside it.
        if comment >= 0 and not any(sign in text[read:comment] for sign in "\"'/"):
            highlights.append(Highlight(comment, len(text), "comment"))
    return [
        Row(tuple(each), "" if text.isascii() else text) for text, each in zip(view.lines, found, strict=True)
    ]


def _modifiers(view: GrammarView, piece: Piece) -> int:
    if piece.defines:
        return DECLARATION
    if piece.role == "built-in":
        return BUILT_IN
    symbol = symbol_of(piece)
    home = view.definition(symbol).word.location.path if symbol else view.path
    return BUILT_IN if home != view.path and home in bundled_grammars().values() else 0


def document_symbols(view: GrammarView) -> Iterator[OutlineSymbol]:
    """Each definition, with statements inside their type, and cases inside their predicate or function."""
    defining: dict[int, Piece] = {}
    for piece in view.own_pieces:
        if piece.defines and piece.role != "form":
            defining.setdefault(piece.word.location.range.start.line, piece)
    for section in view.sections(view.path):
        for piece in (defining[line.number] for line in section.lines() if line.number in defining):
            (name, location), detail = piece.word, piece.role
            children = list(map(_statement, section.children)) if detail in ("statements", "phrase") else []
            if piece.role == "phrase":
                name, detail = str(piece.scope), Cursor(section, []).peek()
            yield OutlineSymbol(
                name, KINDS[piece.role].highlight, detail, location, _extent(section), children
            )


def _statement(entry: Entry) -> OutlineSymbol:
    where = Range.on_line(entry.number, len(indentation(entry.text)), len(entry.text.rstrip(" \t")))
    name = shorten(entry.text.strip() or repr(entry.text), _LONGEST_NAME)
    return OutlineSymbol(name, "statement", "", Location(entry.path, where), _extent(entry), [])


def _extent(entry: Entry) -> Range:
    last = entry.lines()[-1]
    return Range(Position(entry.number, len(indentation(entry.text))), Position(last.number, len(last.text)))


def folds(view: GrammarView) -> list[Fold]:
    """Sections, their entries that go on in further lines, and runs of comments."""
    entries = (each for section in view.sections(view.path) for each in (section, *section.children))
    found = [Fold(each.number, each.lines()[-1].number) for each in entries if each.children]
    comments = (number for number, text in enumerate(view.lines) if text.lstrip(" \t").startswith("#"))
    return found + [Fold(*run, "comment") for run in runs(comments)]
