"""Spells statement types and affixes as a reader of the language would write them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from kwls.grammar.relations import OneOf
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, Reader, Slot
from kwls.grammar.terms import (
    ANONYMOUS,
    PART,
    SHOWN_AS,
    Inferred,
    New,
    Passed,
    Pattern,
    Text,
    named_variables,
    show,
    variables,
)
from kwls.text.wording import either
from kwls_parsers.affix import ANY, Affix, Form, Value, Variable, affix
from kwls_parsers.keywords import Choice, Expression, Item, Keyword, Production, Repeat, Statement, leaves
from kwls_parsers.keywords.grammar import Leaf

CLINGING = frozenset(":,;)]")
"""Signs that are written without a space before them."""


class Spelling(NamedTuple):
    """A statement type as a reader sees it, with the columns of each hole. Several may have the same."""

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


def spell(production: Production, types: Mapping[int, str] | None = None) -> Spelling:
    """A declared type is spelt as it was written. A built-in one lacks what only the grammar needs.

    `types` go after the holes of a declared one, by index among its leaves.
    """
    if production.tag.declaration is None:
        return _spell_items(production.items)
    spelling = Spelling("", ())
    for place, leaf in enumerate(leaves(production.items)):
        text = f"{leaf.tag.text}: {types[place]}" if types and place in types else leaf.tag.text
        spelling = _add_leaf(spelling, leaf, f"<{text}>" if text != leaf.tag.text else text)
    return spelling


def _spell_items(items: Sequence[Item]) -> Spelling:
    """The notation limits nesting."""
    spelling = Spelling("", ())
    for item in items:
        if isinstance(item, Repeat):
            inner = _spell_items(item.items)
            spelling = _add(spelling, inner._replace(text=inner.text and f"{inner.text}..."))
        elif isinstance(item, Choice):
            spelling = _add(spelling, _spell_choice(item))
        else:
            text = item.tag.text if isinstance(item, Keyword) else _built_in_hole(item)
            spelling = _add_leaf(spelling, item, text)
    return spelling


def _spell_choice(choice: Choice) -> Spelling:
    """Ways that differ only in layout or affixes read alike, and are shown once."""
    ways = [*map(_spell_items, choice.alternatives)]
    texts = [*dict.fromkeys(each.text for each in ways if each.text)]
    is_optional = not all(each.text for each in ways)
    opener, closer = "[]" if is_optional and texts else "()" if len(texts) > 1 else ("", "")
    starts = {
        text: len(opener) + sum(len(each) + 3 for each in texts[:place]) for place, text in enumerate(texts)
    }
    holes = (hole for way in ways if way.text for hole in _moved(way, starts[way.text]))
    return Spelling(opener + " | ".join(texts) + closer, (*holes,))


def _add_leaf(spelling: Spelling, leaf: Leaf, text: str) -> Spelling:
    if not isinstance(leaf, Keyword):
        return _add(spelling, Spelling(text, ((leaf, 0, len(text)),)))
    return spelling if leaf.word in LAYOUT_KEYWORDS else _add(spelling, Spelling(text, ()))


def _add(spelling: Spelling, more: Spelling) -> Spelling:
    clings = not more.text or (more.text[:1] in CLINGING and more.text[1:2] in ("", " "))
    before = spelling.text + ("" if clings else _gap(spelling.text))
    return Spelling(before + more.text, (*spelling.holes, *_moved(more, len(before))))


def _moved(spelling: Spelling, by: int) -> list[tuple[Leaf, int, int]]:
    return [(leaf, start + by, end + by) for leaf, start, end in spelling.holes]


def _gap(before: str) -> str:
    return "" if not before or before.endswith(("(", "[")) else " "


def _built_in_hole(leaf: Leaf) -> str:
    terms = leaf.kind.terms if isinstance(leaf, Expression) and isinstance(leaf.kind, Hole) else ()
    words = [each for each in show_terms(terms) if each not in ("", show(ANY))]
    if not words or named_variables(terms):
        return f"<{hole_name(leaf)}>"
    return f"<{hole_name(leaf)}: {', '.join(words)}>"


def show_terms(terms: Sequence[Pattern]) -> list[str]:
    """A predicate or function reads like a form. A variable that stands more than once gets a letter."""
    shared = [name for name, count in Counter(variables(terms)).items() if count > 1]
    letters = dict(zip(shared, ascii_uppercase, strict=False))

    def sketch(term: Pattern) -> Value:
        if isinstance(term, Variable):
            return letters.get(term.name, ANY)
        if not isinstance(term, Form):
            return term
        parts = [*map(sketch, term.args)]
        if isinstance(term, OneOf):
            choices = either(f"{{{place + 1}}}" for place in range(len(parts)))
            return affix(SHOWN_AS + "anything but " * term.negated + choices, *parts)
        if isinstance(term, Inferred):
            return parts[0]
        if isinstance(term, Text):
            return term.name
        return ANY if isinstance(term, Passed) else "" if isinstance(term, New) else affix(term.name, *parts)

    return [show(sketch(term)).strip() for term in terms]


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
