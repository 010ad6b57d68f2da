"""Which declared statements and exported functions use which."""

from bisect import bisect_right
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.records import Declaration, DeclaredStatement
from kwls.analysis.project.workspace import Workspace
from kwls.analysis.queries.extents import last_line, whole_range
from kwls.analysis.queries.recording import chunk_tree
from kwls.features.common.symbols_at import Name, Occurrence, occurrences
from kwls.features.navigation.references import Search, borrowing, documents_seeing
from kwls.features.structure.symbols import Declared, OutlineSymbol, declared_for_all, symbol_for
from kwls.text.positions import Location, Range


class Calls(NamedTuple):
    """`ranges` are in the file of the one that calls. What is in no declaration is called by its file."""

    other: OutlineSymbol
    ranges: list[Range]


def callable_of(occurrence: Occurrence) -> Declared | None:
    symbol = occurrence.symbol
    if isinstance(symbol, Name) and symbol.namespace.exported and isinstance(symbol.home, Declaration):
        return symbol.home
    return symbol if isinstance(symbol, DeclaredStatement) else None


def describe_callable(workspace: Workspace, declared: Declared, seen_from: Document) -> OutlineSymbol:
    """Importing a file doesn't analyse it, but finding the end of a body needs that."""
    path = declared.file.path
    with borrowing(workspace, [] if path == seen_from.path else [path]):
        workspace.document(path)
        return symbol_for(declared)


def incoming_calls(workspace: Workspace, origin: Occurrence) -> list[Calls]:
    calls: dict[Declared | Document, list[Range]] = {}
    with documents_seeing(workspace, origin) as documents:
        for document in documents:
            uses = filter(_is_call, Search([document], whole_statements=False).run(origin))
            callers = _Callers(document)
            for use in uses:
                calls.setdefault(callers.at(use.tree.number) or document, []).append(use.range)
        return [
            Calls(_file_symbol(caller) if isinstance(caller, Document) else symbol_for(caller), ranges)
            for caller, ranges in calls.items()
        ]


def outgoing_calls(workspace: Workspace, document: Document, caller: Declared | None) -> list[Calls]:
    """Without a caller, those of the file outside its declarations."""
    file = document.file
    first = file.first_line(caller.chunk) if caller else 0
    last = last_line(file, caller.chunk) if caller else len(document.lines) - 1
    callers = _Callers(document)
    calls: dict[Declared, list[Range]] = {}
    for chunk in file.chunks.all[file.chunk_index_at(first) : file.chunk_index_at(last) + 1]:
        if callers.at(file.first_line(chunk)) is caller:
            for each in filter(_is_call, occurrences(chunk_tree(document, chunk))):
                if callee := callable_of(each):
                    calls.setdefault(callee, []).append(each.range)
    return [Calls(describe_callable(workspace, callee, document), ranges) for callee, ranges in calls.items()]


def _is_call(occurrence: Occurrence) -> bool:
    return not occurrence.declares and not occurrence.is_later_keyword


def _file_symbol(document: Document) -> OutlineSymbol:
    start = Location(document.path, Range.on_line(0, 0, 0))
    return OutlineSymbol(document.path.name, "file", "", start, whole_range(document.file), [])


class _Callers:
    """Finds the innermost declaration round a line."""

    def __init__(self, document: Document) -> None:
        self._starts: list[int] = []
        self._callers: list[Declared | None] = []
        enclosing: list[tuple[Declared, int]] = []
        for chunk in dict.fromkeys(each.chunk for each in document.outline()):
            for declared in declared_for_all(document, chunk)[:1]:
                first = document.file.first_line(chunk)
                self._leave(enclosing, first)
                enclosing.append((declared, last_line(document.file, chunk)))
                self._note(first, declared)
        self._leave(enclosing, len(document.lines))

    def _leave(self, enclosing: list[tuple[Declared, int]], number: int) -> None:
        while enclosing and enclosing[-1][1] < number:
            self._note(enclosing.pop()[1] + 1, enclosing[-1][0] if enclosing else None)

    def _note(self, start: int, caller: Declared | None) -> None:
        self._starts.append(start)
        self._callers.append(caller)

    def at(self, number: int) -> Declared | None:
        place = bisect_right(self._starts, number)
        return self._callers[place - 1] if place else None
