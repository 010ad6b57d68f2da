"""Inlay hints: the name of a hole before what fills it, where the text doesn't show it already."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.records import DeclaredStatement
from kwls.analysis.queries.recording import tree_at
from kwls.analysis.queries.tree import Part
from kwls.grammar.lexing.tokens import literal_text
from kwls.text.positions import Position
from kwls_parsers.keywords import Choice, Production, Repeat, leaves


class InlayHint(NamedTuple):
    position: Position
    label: str


def inlay_hints(document: Document, number: int) -> Iterator[InlayHint]:
    """Of the chunk that starts on line `number`. The document must be settled."""
    if document.file.continues(number - 1):
        return
    tree = tree_at(document, number)
    for before, part in zip(tree.parts, tree.parts[1:], strict=False):
        if part.hole and part.stop > part.start and not tree.is_damaged:
            names = _names(part) if _is_unclear(part, before) else []
            shown = {text.casefold() for text in tree.tokens.texts[before.stop - 1 : part.stop]}
            if any(len(name) > 1 and name.casefold() not in shown for name in names):
                yield InlayHint(part.range.start, f"{', '.join(names)}:")


def _is_unclear(part: Part, before: Part) -> bool:
    """Readers know a language's own statements, except for options and holes that no keyword announces."""
    if part.owner is None or part.arc is None:
        return False
    if isinstance(part.owner.form.declaration, DeclaredStatement):
        return True
    production = part.owner.production
    if part.slot and part.slot.name in _names_of_lists(production):
        return False
    filled = [leaf for each, leaf in part.arc.leaves if each is production]
    is_optional = not any(item is leaf for item in production.items for leaf in filled)
    return is_optional or (before.hole is not None and before.owner is part.owner)


@lru_cache(maxsize=256)
def _names_of_lists(production: Production) -> set[str | None]:
    """Those of holes that repeat, or that stand in several places. Such a name tells no two texts apart."""
    names = Counter(leaf.tag.name for leaf in leaves(production.items))
    pending = list(production.items)
    for item in pending:
        if isinstance(item, Repeat):
            names.update(leaf.tag.name for leaf in leaves(item.items))
        elif isinstance(item, Choice):
            pending += chain.from_iterable(item.alternatives)
    return {name for name, count in names.items() if count > 1}


def _names(part: Part) -> list[str]:
    """A declared hole may have several."""
    slot, language = part.slot, part.tree.document.language
    if slot is None or slot.name is None:
        return []
    if part.owner is None or part.owner.form.declaration is None:
        return [slot.name]
    tokens = language.lexer.scan(slot.text)
    return [
        text
        for text, kind in zip(tokens.texts[:-1], tokens.kinds, strict=False)
        if text == slot.name or (literal_text(kind) is None and text not in language.vocabulary.soft_words)
    ]
