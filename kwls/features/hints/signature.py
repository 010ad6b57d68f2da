"""Signature help: the statement that is being written, and the hole that the cursor is in."""

from attrs import frozen

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.cursor import Cursor, is_allowed
from kwls.analysis.queries.typed_text import typed_text
from kwls.features.common.descriptions import Description, describe_statement
from kwls.grammar.spelling import spell
from kwls.grammar.statements import NEWLINE
from kwls.text.positions import Position
from kwls_parsers.keywords import Arc, Keyword, Production


@frozen
class Signature:
    """`holes` are columns of the description's code. `active` is the index of the current one, if any."""

    description: Description
    holes: tuple[tuple[int, int], ...]
    active: int | None


def signatures(document: Document, position: Position) -> list[Signature]:
    """One for each statement type that the text could still be. The document must be settled."""
    if (typed := typed_text(document, position)) is None:
        return []
    cursor, is_half_word = typed.cursor(), False
    if typed.start < len(typed.text) and (cursor.is_lost or cursor.has_guess):
        cursor, is_half_word = typed.cursor(typed.start), True
    is_between_statements = cursor.vertex.statements or cursor.vertex.completed
    if typed.is_joined and is_between_statements and not cursor.is_mid_expression:
        return []
    node = cursor.node
    if cursor.is_lost or node.note.chunk is None or not any(part.tree is cursor.tree for part in node.parts):
        return []
    arcs = _current_arcs(cursor, is_half_word)
    productions = [each for each in cursor.vertex.productions if is_allowed(each, cursor.note.within)]
    found = (_signature(document, production, arcs) for production in productions)
    # A first hole that is half read has yet to lead away from the statements that start otherwise.
    return [each for each in found if each.holes and (each.active is not None or not cursor.broken)]


def _current_arcs(cursor: Cursor, is_half_word: bool) -> list[Arc]:
    """The arcs that the cursor may be on, the likeliest first."""
    last = cursor.node.parts[-1]
    ahead = cursor.vertex.keywords.get(NEWLINE, cursor.vertex).arcs
    if last.hole is None or last.arc is None:
        return ahead
    is_touching = not is_half_word and cursor.tokens.span(last.start, last.stop)[1] == len(cursor.text)
    if cursor.is_mid_expression or is_touching:
        return [last.arc]
    goes_on = bool(cursor.terminals or cursor.last_pattern)
    if is_half_word:
        return [*ahead, last.arc] if goes_on else ahead
    return [last.arc] if goes_on else ahead


def _signature(document: Document, production: Production, arcs: list[Arc]) -> Signature:
    holes = spell(production).holes
    places = {id(leaf): place for place, (leaf, _, _) in enumerate(holes)}
    current = (
        places[id(leaf)]
        for arc in arcs
        for each, leaf in arc.leaves
        if each is production and not isinstance(leaf, Keyword)
    )
    columns = tuple((start, end) for _, start, end in holes)
    return Signature(describe_statement(production, document), columns, next(current, None))
