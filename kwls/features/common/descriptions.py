"""Describes statements and names for a reader, as Markdown or as plain text."""

import re
from collections.abc import Iterator

from attrs import frozen

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.records import Declaration, DeclaredStatement
from kwls.analysis.model.stack import scope_of
from kwls.analysis.queries.comments import comment_above
from kwls.analysis.queries.recording import chunk_tree
from kwls.analysis.queries.tree import ChunkTree
from kwls.grammar.names import Namespace, Verb
from kwls.grammar.spelling import show_values, spell
from kwls.grammar.statements import StatementForm
from kwls.text.wording import shorten
from kwls_parsers.keywords import Production

_MARKDOWN_SIGN = re.compile(r"[\\`*_\[\]<>#|~&$!]|^[-+=]|(?<=\d)[.)](?= |$)", re.MULTILINE)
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


def describe_statement(production: Production, seen_from: Document) -> Description:
    form: StatementForm = production.tag
    code, declared = spell(production).text, form.declaration
    if isinstance(declared, DeclaredStatement):
        origin = "" if declared.file is seen_from.file else f"from {declared.file.path.name}"
        return Description(code, origin, comment_above(declared))
    return Description(code, declared.called if isinstance(declared, Namespace) else "", form.doc)


def is_parameter(declaration: Declaration, document: Document) -> bool:
    """Whether it is declared in the heading of its own scope."""
    chunk = declaration.chunk
    if scope_of(declaration.holder).opener is not chunk:
        return False
    if not document.language.layout.several or declaration.file is not document.file:
        return True
    known = document.memo(__name__)
    if chunk not in known:
        known[chunk] = set(_in_headings(chunk_tree(document, chunk)))
    return declaration.start in known[chunk]


def _in_headings(tree: ChunkTree) -> Iterator[int]:
    """The offsets of tokens in a scope's own statement, or in brackets. A body may share their line."""
    depth = 0
    for part in tree.parts:
        depth += (part.keyword == "(") - (part.keyword == ")")
        if depth > 0 or (part.owner and part.owner.note.scope):
            yield from tree.tokens.starts[part.start : part.stop]


def describe_name(
    namespace: Namespace, text: str, declaration: Declaration | None, seen_from: Document
) -> Description:
    """Without a `declaration`, the name must be built in."""
    values = declaration.values if declaration else namespace.builtins[namespace.key(text)]
    code = f"{text}: {show_values(values)}" if values else text
    if declaration is None:
        return Description(code, f"{namespace.called}, built in", namespace.doc)
    is_passed, file = is_parameter(declaration, seen_from), declaration.file
    if not values and declaration.verb is Verb.DECLARES and not is_passed:
        line = file.lines[file.position(declaration.chunk, declaration.start).line]
        code = shorten(line.text.strip(), _LONGEST_CODE)
    origin = "" if declaration.file is seen_from.file else f", from {declaration.file.path.name}"
    # The comment above a heading is about the whole statement.
    doc = "" if is_passed else comment_above(declaration)
    return Description(code, namespace.called + origin, doc)
