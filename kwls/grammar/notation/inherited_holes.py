"""Lets a grammar give its holes affixes without breaking the extensions whose statements start alike."""

from collections.abc import Iterable

from attrs import evolve

from kwls.grammar.statements import Hole
from kwls_parsers.keywords import Expression, Item, Production


def with_inherited_affixes(production: Production, earlier: Iterable[Production]) -> Production:
    """A hole without affixes gets those of the base's, unless the word after it tells the two apart."""
    items, path = [*production.items], production.tag.location.path
    for other in earlier:
        if other.tag.location.path == path:
            continue
        pairs = zip(items, other.items, strict=False)
        alike = next((at for at, pair in enumerate(pairs) if not _is_alike(*pair)), None)
        for place in range((min(len(items), len(other.items)) if alike is None else alike) - 1):
            if isinstance(own := items[place], Expression) and isinstance(
                base := other.items[place], Expression
            ):
                items[place] = evolve(own, kind=base.kind)
    return evolve(production, items=tuple(items))


def _is_alike(own: Item, base: Item) -> bool:
    if own == base or not (isinstance(own, Expression) and isinstance(base, Expression)):
        return own == base
    mine, theirs = own.kind, base.kind
    assert isinstance(mine, Hole) and isinstance(theirs, Hole)
    return not mine.terms and not mine.demands and mine == evolve(theirs, terms=(), demands=None)
