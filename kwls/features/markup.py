"""Describes statements and names for a reader, as Markdown or as plain text."""

import re
from typing import NamedTuple

from attrs import frozen

from kwls.analysis.document import Document
from kwls.analysis.lines import Line
from kwls.analysis.names import Declaration
from kwls.analysis.patterns import DeclaredStatement
from kwls.analysis.stack import scope_of
from kwls.grammar.names import Namespace, Verb
from kwls.grammar.statements import LAYOUT_KEYWORDS, Hole, Reader, Slot, StatementForm
from kwls.grammar.terms import build, show, variables
from kwls.text.wording import shorten
from kwls_parsers.affix import Value
from kwls_parsers.keywords import Choice, Expression, Item, Keyword, Production, Repeat, Statement
from kwls_parsers.keywords.grammar import Leaf

CLINGING = frozenset(":,;)]")
"""Signs that are written without a space before them."""

_MARKDOWN_SIGN = re.compile(r"[\\`*_\[\]<>#|~&$!]|^[-+=]|(?<=\d)[.)](?= |$)", re.MULTILINE)
_MOST_COMMENT_LINES = 100
_LONGEST_CODE = 200


def escape_markdown(text: str) -> str:
    unindented = "\n".join(line.strip() for line in text.split("\n"))
    return _MARKDOWN_SIGN.sub(r"\\\g<0>", unindented)


def escape_snippet(text: str) -> str:
    return re.sub(r"[\\$}]", r"\\\g<0>", text)


def code_block(code: str, language: str = "") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


@frozen
class Description:
    """`code` is in the language itself. `summary` says what kind of thing it is, or where it is from."""

    code: str
    summary: str = ""
    doc: str = ""

    def markdown(self, language: str = "") -> str:
        prose = [escape_markdown(text) for text in (self.summary, self.doc) if text]
        return "\n\n".join([code_block(self.code, language), *prose] if self.code else prose)

    def plain(self) -> str:
        return "\n\n".join(filter(None, (self.code, self.summary, self.doc)))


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
    if not terms or variables(terms):
        return f"<{hole_name(leaf)}>"
    return f"<{hole_name(leaf)}: {show_values(tuple(build(term, {}) for term in terms))}>"


def show_values(values: tuple[Value, ...]) -> str:
    return ", ".join(map(show, values))


def comment_above(document: Document, line: Line) -> str:
    """The comment lines straight above a line, without their markers."""
    markers, number = document.language.lexer.comments, document.lines.number(line)
    found = []
    for above in reversed(document.lines.all[max(number - _MOST_COMMENT_LINES, 0) : number]):
        text = above.text.strip()
        marker = max(filter(text.startswith, markers), key=len, default=None)
        if marker is None:
            break
        found.append(text.removeprefix(marker).lstrip(marker[-1]).strip())
    return "\n".join(reversed(found)).strip()


def describe_statement(production: Production, seen_from: Document) -> Description:
    form: StatementForm = production.tag
    code, declared = spell(production).text, form.declaration
    if isinstance(declared, DeclaredStatement):
        origin = "" if declared.document is seen_from else f"from {declared.document.path.name}"
        return Description(code, origin, comment_above(declared.document, declared.line))
    return Description(code, declared.called if isinstance(declared, Namespace) else "", form.doc)


def is_parameter(declaration: Declaration) -> bool:
    """Whether it is declared in the heading of its own scope."""
    return scope_of(declaration.holder).opener is declaration.line


def describe_name(
    namespace: Namespace, text: str, declaration: Declaration | None, seen_from: Document
) -> Description:
    """Without a `declaration`, the name must be built in."""
    values = declaration.values if declaration else namespace.builtins[namespace.key(text)]
    code = f"{text}: {show_values(values)}" if values else text
    if declaration is None:
        return Description(code, f"{namespace.called}, built in", namespace.doc)
    document, line = declaration.document, declaration.line
    if not values and declaration.verb is Verb.DECLARES and not is_parameter(declaration):
        code = shorten(line.text.strip(), _LONGEST_CODE)
    origin = "" if document is seen_from else f", from {document.path.name}"
    # The comment above a heading is about the whole statement.
    doc = "" if is_parameter(declaration) else comment_above(document, line)
    return Description(code, namespace.called + origin, doc)
