"""Describes statements and names for a reader, as Markdown or as plain text."""

import re
from collections.abc import Iterator

from attrs import frozen

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.records import Declaration, DeclaredStatement
from kwls.analysis.model.stack import scope_of
from kwls.analysis.queries.comments import comment_above
from kwls.analysis.queries.overview import first_heading, last_heading, owner_of, parameters_of
from kwls.analysis.queries.recording import chunk_tree
from kwls.analysis.queries.tree import ChunkTree
from kwls.analysis.symbols.facts import About
from kwls.features.common.affix_texts import Worded, inferred_holes, word_built_in, word_declared
from kwls.grammar.names import BuiltInName, Namespace, Verb
from kwls.grammar.spelling import Spelling, spell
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


def spell_statement(production: Production, seen_from: Document) -> Spelling:
    """With the inferred types of its holes, if a program has declared it."""
    declared = production.tag.declaration
    is_declared = isinstance(declared, DeclaredStatement)
    return spell(production, inferred_holes(seen_from, declared) if is_declared else None)


def describe_statement(production: Production, seen_from: Document) -> Description:
    form: StatementForm = production.tag
    code, declared = spell_statement(production, seen_from).text, form.declaration
    if isinstance(declared, DeclaredStatement):
        origin = "" if declared.file is seen_from.file else f"from {declared.file.path.name}"
        return Description(code, origin, comment_above(declared))
    return Description(code, declared.called if isinstance(declared, Namespace) else "", form.doc)


def is_parameter(declaration: Declaration, document: Document) -> bool:
    """Whether it is declared in the heading of its own scope."""
    chunk, scope = declaration.chunk, scope_of(declaration.holder)
    if declaration.namespace.is_parameter:
        return scope.opener is not None
    if scope.opener is not chunk or scope.kind.only is not None or scope.kind.has_members:
        return False
    if document.tables.facts.get((About.OWNER, scope)):
        # The grammar says which names are the parameters of this scope's owner.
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
        if depth > 0 or (part.owner and (scope := part.owner.note.scope) and scope.kind.only is None):
            yield from tree.tokens.starts[part.start : part.stop]


def describe_built_in(builtin: BuiltInName, seen_from: Document) -> Description:
    worded = word_built_in(seen_from.language, builtin)
    return Description(worded.heading()[0], f"{_called(worded)}, built in", builtin.kind.doc)


def _called(worded: Worded) -> str:
    return f"{worded.kind.called} ({', '.join(worded.remarks)})" if worded.remarks else worded.kind.called


def describe_declared(declaration: Declaration, seen_from: Document, at: Chunk | None = None) -> Description:
    """`at` is the chunk that uses it."""
    declaration = first_heading(seen_from, declaration)
    worded, file = word_in_context(declaration, seen_from, at), declaration.file
    code, is_passed = worded.heading()[0], is_parameter(declaration, seen_from)
    if code == declaration.text and declaration.verb is Verb.DECLARES and not is_passed:
        line = file.lines[file.position(declaration.chunk, declaration.start).line]
        code = shorten(line.text.strip(), _LONGEST_CODE)
    origin = "" if file is seen_from.file else f", from {file.path.name}"
    # The comment above a heading is about the whole statement.
    headings = () if is_passed else (declaration, last_heading(seen_from, declaration))
    doc = next(filter(None, map(comment_above, headings)), "")
    return Description(code, _called(worded) + origin, doc)


def word_in_context(declaration: Declaration, document: Document, at: Chunk | None = None) -> Worded:
    """What is open in the inferred type of a parameter gets the letters that it has in the signature."""
    if declaration.namespace.inferred_places and (owner := owner_of(document, declaration)):
        pairs = zip(
            parameters_of(document, owner) or (), word_declared(document, owner).parameters or (), strict=True
        )
        if found := next((worded for each, worded in pairs if each is declaration), None):
            return found
    return word_declared(document, declaration, at)
