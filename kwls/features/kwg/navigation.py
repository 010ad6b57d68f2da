"""Definition, references and highlights in grammars."""

from kwls.features.kwg.view import GrammarView, Symbol, symbol_of
from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.loader import is_grammar
from kwls.text.positions import Location, Position, Range


def _symbol_at(view: GrammarView, position: Position) -> Symbol | None:
    piece = view.piece_at(position)
    return symbol_of(piece) if piece else None


def definition(view: GrammarView, position: Position) -> tuple[Location, Location] | None:
    """What is at the position, and where that leads. A token that replaces another leads on to that."""
    if (piece := view.piece_at(position)) is None:
        return None
    origin, loaded = piece.word.location, view.loaded
    if symbol := symbol_of(piece):
        found = view.definitions(symbol)[0] if piece.defines else view.definition(symbol)
        return origin, found.word.location
    if loaded.parents and loaded.parents[0].location == origin and view.text(loaded.sources[1]):
        return origin, Location(loaded.sources[1], Range.on_line(0, 0, 0))
    return None


def grammars_seeing(view: GrammarView, symbol: Symbol) -> list[GrammarView]:
    """The one that first defines the symbol, and all that extend that one. `view` comes first."""
    if symbol.family == "affix":
        return [view]
    workspace, home = view.workspace, view.definitions(symbol)[0].word.location.path
    nearby = {each.path for each in workspace.languages.candidates(view.path.parent)}
    paths = {*nearby.difference(bundled_grammars().values()), *workspace.opened, *workspace.tracked}
    others = sorted(path for path in {*paths, *view.loaded.sources} - {view.path} if is_grammar(path))
    views = (GrammarView(workspace, path) for path in others)
    return [view, *(each for each in views if home in each.loaded.sources)]


def places_of(symbol: Symbol, views: list[GrammarView], *, with_definitions: bool = True) -> list[Location]:
    found = {piece.word.location for view in views for piece in view.occurrences(symbol)}
    if not with_definitions:
        found -= {piece.word.location for view in views for piece in view.definitions(symbol)}
    return sorted(found)


def references(view: GrammarView, position: Position, *, with_definitions: bool = True) -> list[Location]:
    if (symbol := _symbol_at(view, position)) is None:
        return []
    return places_of(symbol, grammars_seeing(view, symbol), with_definitions=with_definitions)


def highlights(view: GrammarView, position: Position) -> list[tuple[Location, bool]]:
    """Each place in this file, and whether it is a definition."""
    if (symbol := _symbol_at(view, position)) is None:
        return []
    defining = {piece.word.location for piece in view.definitions(symbol)}
    return [(each, each in defining) for each in places_of(symbol, [view]) if each.path == view.path]
