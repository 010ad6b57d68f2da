"""Spells statement types and affixes as a reader of the language would write them."""

from typing import NamedTuple

from kwls.grammar.relations import OneOf
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, Reader, Slot
from kwls.grammar.terms import ANONYMOUS, PART, SHOWN_AS, Inferred, Pattern, Text, named_variables, show
from kwls_parsers.affix import ANY, Affix, Form, Value, Variable
from kwls_parsers.keywords import Choice, Expression, Item, Keyword, Production, Repeat, Statement
from kwls_parsers.keywords.grammar import Leaf

CLINGING = frozenset(":,;)]")
"""Signs that are written without a space before them."""


class Spelling(NamedTuple):
    """A statement type as a reader sees it, with the columns of each hole."""

    text: str
    holes: tuple[tuple[Leaf, int, int], ...]


def hole_name(leaf: Leaf) -> str:
    """Its own name, or else that of what it holds."""
    slot: Slot = leaf.tag
    if slot.name:
        return slot.name
    if isinstance(leaf, Statement):
        return leaf.types[0]
    assert isinstance(leaf, Expression) and isinstance(leaf.kind, Hole)
    reads = leaf.kind.reads
    return reads.expression.name if isinstance(reads, Reader) else reads.name.lower()


def spell(production: Production) -> Spelling:
    """A declared type is spelt as it was written. A built-in one lacks what only the grammar needs."""
    is_declared = production.tag.declaration is not None
    text, holes = "", []
    pending: list[Item | str] = list(reversed(production.items))
    while pending:
        item = pending.pop()
        if isinstance(item, Repeat):
            pending += reversed(item.items if is_declared else (*item.items, "..."))
        elif isinstance(item, Choice):
            opener, closer = "[]" if () in item.alternatives else "()"
            inner: list[Item | str] = [each for items in item.alternatives if items for each in ("|", *items)]
            pending += reversed([opener, *inner[1:], closer])
        elif isinstance(item, str):
            text += item if item in (")", "]", "...") else _gap(text) + item
        elif not isinstance(item, Keyword):
            written = item.tag.text if is_declared else _built_in_hole(item)
            text += _gap(text) + written
            holes.append((item, len(text) - len(written), len(text)))
        elif item.word not in LAYOUT_KEYWORDS:
            text += ("" if item.word in CLINGING else _gap(text)) + item.tag.text
    return Spelling(text, tuple(holes))


def _gap(before: str) -> str:
    return "" if not before or before.endswith(("(", "[")) else " "


def _built_in_hole(leaf: Leaf) -> str:
    terms = leaf.kind.terms if isinstance(leaf, Expression) and isinstance(leaf.kind, Hole) else ()
    texts = [show(term) if isinstance(term, Affix) else spell_term(term) for term in terms]
    if named_variables(terms) or all(text == PART for text in texts):
        return f"<{hole_name(leaf)}>"
    return f"<{hole_name(leaf)}: {', '.join(texts)}>"


def spell_term(term: Pattern | Value) -> str:
    """As a grammar writes it."""
    if isinstance(term, Variable):
        return PART if term.name.startswith(ANONYMOUS) else term.name
    if term is ANY or not isinstance(term, Form | Affix):
        return PART
    if isinstance(term, Text):
        return f'"{term.name}"'
    if isinstance(term, Inferred | OneOf):
        return "not " * (isinstance(term, OneOf) and term.negated) + " | ".join(map(spell_term, term.args))
    parts, words = map(spell_term, term.args), term.name.partition(SHOWN_AS)[0].split()
    texts = [next(parts) if word == PART else word for word in words]
    return " ".join([*(f"({each})" if " " in each else each for each in texts[:-1]), *texts[-1:]])


def show_values(values: tuple[Value, ...]) -> str:
    return ", ".join(map(show, values))
