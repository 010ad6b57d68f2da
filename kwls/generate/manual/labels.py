"""The text that stands for each symbol of a grammar in a diagram or a link."""

from enum import StrEnum

from attrs import frozen

from kwls.generate.manual.affixes import after_hole, bracketed
from kwls.grammar.expressions import HELPER
from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import literal_text
from kwls.grammar.statements import DEDENT, INDENT, NEWLINE, Hole, Reader
from kwls_parsers.keywords import Keyword, Statement
from kwls_parsers.keywords.grammar import Leaf

_LAYOUT = {INDENT: "indent", DEDENT: "dedent", NEWLINE: "new line"}


class Kind(StrEnum):
    """Each value is also the CSS class that colours a label."""

    KEYWORD = "keyword"
    TOKEN = "token"
    EXPRESSION = "expression"
    STATEMENT = "statement"
    LAYOUT = "layout"


@frozen
class Label:
    """`symbol` names the definition that the label links to. A keyword has none."""

    text: str
    kind: Kind
    symbol: str | None = None


def symbol_label(language: Language, symbol: str, affixes: str = "") -> Label:
    """`affixes` is shown after the name of all but a keyword, as in `sum(number)`."""
    if (text := literal_text(symbol)) is not None:
        return Label(language.spelt(text), Kind.KEYWORD)
    name, vocabulary = symbol.partition(HELPER)[0], language.vocabulary
    if name in vocabulary.tokens or name in vocabulary.roles:
        return Label(name + affixes, Kind.TOKEN, name)
    return Label(name + affixes, Kind.STATEMENT if name in language.types else Kind.EXPRESSION, name)


def leaf_labels(language: Language, leaf: Leaf) -> list[Label]:
    """One label for a keyword or hole, or one for each statement type that a hole takes."""
    if isinstance(leaf, Keyword):
        is_layout = leaf.word in _LAYOUT
        return [Label(_LAYOUT[leaf.word], Kind.LAYOUT) if is_layout else Label(leaf.tag.text, Kind.KEYWORD)]
    if isinstance(leaf, Statement):
        receiver = leaf.tag.receiver
        affixes = bracketed(receiver.terms) + after_hole((), receiver.demands) if receiver else ""
        return [symbol_label(language, name, affixes) for name in without_included(language, leaf.types)]
    hole = leaf.kind
    assert isinstance(hole, Hole)
    name = hole.reads.expression.name if isinstance(hole.reads, Reader) else hole.reads.name
    return [symbol_label(language, name, bracketed(hole.terms) + after_hole(hole.actions, hole.demands))]


def without_included(language: Language, types: tuple[str, ...]) -> list[str]:
    """Drops each statement type that an earlier one includes, since naming it again adds nothing."""
    found, covered = [], set[str]()
    for name in types:
        if name not in covered:
            found.append(name)
            covered.update(language.types[name].members())
    return found
