"""Where the keyword, name or import at a position is defined."""

from pathlib import Path

from kwls.analysis.model.problems import location_of
from kwls.analysis.model.records import DeclaredStatement
from kwls.analysis.queries.overview import last_heading
from kwls.features.common.symbols_at import Name, Occurrence, built_in_meant
from kwls.text.positions import Location, Range
from kwls_parsers.keywords import Production


def definition(occurrence: Occurrence) -> Location | None:
    """What the language itself defines is found in its grammar."""
    symbol = occurrence.symbol
    if isinstance(symbol, DeclaredStatement):
        return location_of(symbol.keyword_span(0))
    if isinstance(symbol, Production):
        location: Location | None = symbol.tag.location
        return location
    if isinstance(symbol, Path):
        imports = occurrence.tree.document.imports
        is_found = any(each.path == symbol and each.target for each in imports)
        return Location(symbol, Range.on_line(0, 0, 0)) if is_found else None
    return _of_name(occurrence, symbol)


def _of_name(occurrence: Occurrence, name: Name) -> Location | None:
    # A token that declares one name and binds another leads on to the other.
    for reference in sorted(occurrence.references, key=lambda each: each.declares):
        if reference.declaration:
            return location_of(last_heading(occurrence.tree.document, reference.declaration))
    builtin = built_in_meant(occurrence.tree, occurrence.start, name.namespace)
    return builtin.kind.location if builtin else None
