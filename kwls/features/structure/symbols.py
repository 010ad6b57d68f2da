"""What a file declares, as a tree, and what the workspace declares, by name."""

import re
from collections.abc import Iterator
from heapq import nsmallest
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.ordering import key_of
from kwls.analysis.model.problems import location_of
from kwls.analysis.model.records import Declaration, DeclaredStatement
from kwls.analysis.model.stack import scope_of
from kwls.analysis.project.workspace import Workspace
from kwls.analysis.queries.extents import last_line, text_range
from kwls.grammar.names import Namespace, Verb
from kwls.grammar.spelling import show_values
from kwls.text.positions import Location, Range

MOST_WORKSPACE_SYMBOLS = 500
_MOST_LEVELS = 32

Declared: TypeAlias = DeclaredStatement | Declaration


class OutlineSymbol(NamedTuple):
    """`kind` is "statement", or else the highlight of a kind of name. `extent` takes in its body, if any."""

    name: str
    kind: str
    detail: str
    location: Location
    extent: Range
    children: list["OutlineSymbol"]


def symbol_for(declared: Declared) -> OutlineSymbol:
    """Without its children."""
    file, location = declared.file, location_of(declared)
    extent = location.range
    if _has_body(declared):
        whole = text_range(file, file.first_line(declared.chunk), last_line(file, declared.chunk))
        extent = Range(min(whole.start, extent.start), max(whole.end, extent.end))
    if isinstance(declared, DeclaredStatement):
        return OutlineSymbol(_name(declared), "statement", "", location, extent, [])
    namespace = declared.namespace
    kind = "statement" if namespace.statement_type else namespace.highlight
    return OutlineSymbol(declared.text, kind, show_values(declared.values), location, extent, [])


def document_symbols(document: Document) -> Iterator[OutlineSymbol]:
    """The outermost ones, each once it has all its children."""
    enclosing: list[OutlineSymbol] = []
    declaring = {*document.names.declared, *(each.chunk for each in document.outline())}
    for chunk in sorted(declaring, key=key_of):
        for declared in _declared_in(document, chunk):
            symbol = symbol_for(declared)
            while enclosing and enclosing[-1].extent.end < symbol.extent.end:
                ended = enclosing.pop()
                if not enclosing:
                    yield ended
            if enclosing:
                enclosing[-1].children.append(symbol)
            if _has_body(declared) and len(enclosing) < _MOST_LEVELS:
                enclosing.append(symbol)
            elif not enclosing:
                yield symbol
    yield from enclosing[:1]


def workspace_symbols(workspace: Workspace, query: str) -> list[OutlineSymbol]:
    """The statement types and functions that have the query's characters in that order, the best first."""
    wanted = "".join(query.split())
    loosely = re.compile("".join(f"[^{each}]*+{each}" for each in map(re.escape, wanted)), re.IGNORECASE)
    paths = sorted({*workspace.opened, *workspace.tracked})
    documents = filter(None, map(workspace.document, paths))
    found = [each for document in documents for each in _with_bodies(document) if loosely.match(_name(each))]
    start = query.strip().casefold()

    def rank(declared: Declared) -> tuple[object, ...]:
        name = _name(declared).casefold()
        return not name.startswith(start), start not in name, name, declared.file.path, declared.chunk.key

    return [symbol_for(each) for each in nsmallest(MOST_WORKSPACE_SYMBOLS, found, key=rank)]


def declared_for_all(document: Document, chunk: Chunk) -> list[Declared]:
    """The statement types and exported names."""
    return [each for each in document.outline_of(chunk) if isinstance(each, DeclaredStatement | Declaration)]


def _name(declared: Declared) -> str:
    return str(declared.production.tag.text) if isinstance(declared, DeclaredStatement) else declared.text


def _is_routine(namespace: Namespace) -> bool:
    return namespace.highlight == "function" or namespace.statement_type is not None


def _has_body(declared: Declared) -> bool:
    return (
        isinstance(declared, DeclaredStatement)
        or declared.namespace.exported
        or _is_routine(declared.namespace)
    )


def _with_bodies(document: Document) -> Iterator[Declared]:
    yield from (each for each in document.outline() if isinstance(each, DeclaredStatement | Declaration))
    for namespace in filter(_is_routine, document.language.namespaces.values()):
        for entry in document.names.of_kind(namespace).values():
            yield from (each for each in entry.declarations if _is_listed(document, each))


def _declared_in(document: Document, chunk: Chunk) -> list[Declared]:
    """One for each token. Those with a body come first, since the others are then their parameters."""
    names: dict[int, Declaration] = {}
    for each in document.declared_in(chunk):
        if _is_listed(document, each):
            names.setdefault(each.start, each)
    return [*declared_for_all(document, chunk), *sorted(names.values(), key=attrgetter("start"))]


def _is_listed(document: Document, declaration: Declaration) -> bool:
    namespace, table = declaration.namespace, document.names
    if namespace.single:
        return False
    entry = table.entries[namespace][declaration.name]
    if namespace.numeric:
        # Where every line has a number, only those that are jumped to say anything.
        return len(entry.readers) > 1
    return (
        declaration.verb is not Verb.BINDS
        or table.by_scope(entry)[scope_of(declaration.holder)][0] is declaration
    )
