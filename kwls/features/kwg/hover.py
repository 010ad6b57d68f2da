"""Describes what a grammar defines, and the notation's own words."""

from kwls.features.common.descriptions import Description
from kwls.features.hints.hover import Hover
from kwls.features.kwg.glossary import BUILT_IN_TERMS, explain
from kwls.features.kwg.view import KINDS, GrammarView, Symbol, symbol_of
from kwls.grammar.notation.source import Cursor
from kwls.text.positions import Position

_MOST_LINES = 12


def hover(view: GrammarView, position: Position) -> Hover | None:
    if (piece := view.piece_at(position)) is None:
        return None
    where = piece.word.location.range
    if symbol := symbol_of(piece):
        return Hover(where, describe_symbol(view, symbol))
    if piece.role == "built-in":
        return Hover(where, Description("", doc=BUILT_IN_TERMS[piece.word.text]))
    if piece.role not in ("directive", "affix"):
        return None
    return Hover(where, describe_word(piece.word.text, section_round(view, where.start)))


def section_round(view: GrammarView, position: Position) -> str:
    """The first word of the section that the position is inside. Nothing, where a section starts."""
    section = view.section_at(view.path, position.line) if position.column else None
    return Cursor(section, []).peek() if section else ""


def describe_word(word: str, section: str) -> Description:
    return Description("", doc=explain(word, section))


def describe_symbol(view: GrammarView, symbol: Symbol) -> Description:
    """With the text of all the sections that make it up."""
    main = view.definition(symbol)
    called = KINDS[main.role].called
    if main.role == "affix":
        return Description(symbol.name, called, "It means one value throughout its rule or statement.")
    pieces = [main] if main.role == "token" else view.definitions(symbol)
    places = [piece.word.location for piece in pieces]
    found = (view.section_at(path, where.start.line) for path, where in places)
    sections = list(dict.fromkeys(filter(None, found)))
    lines = [line.text.rstrip() for section in sections for line in section.lines()]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"  # and {len(lines) - _MOST_LINES + 1} more lines"]
    if main.role == "phrase":
        called = f"a {Cursor(sections[0], []).peek()}"
    home = main.word.location.path
    origin = "" if home == view.path else f", from {home.name}"
    doc = "\n\n".join(section.doc for section in sections if section.doc)
    return Description("\n".join(lines), called + origin, doc)
