"""All the occurrences of a symbol. Only the lines that are known to read it are walked."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from kwls.analysis.holes.patterns import DeclaredStatement
from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line, key_of
from kwls.analysis.model.stack import Scope, scope_of
from kwls.analysis.project.workspace import Workspace
from kwls.analysis.queries.extents import later_lines, mention_of
from kwls.analysis.queries.tree import line_tree
from kwls.analysis.symbols.name_table import Declaration
from kwls.analysis.symbols.outline_table import ALL_KEYWORDS, KEYWORD
from kwls.features.common.symbols_at import Name, Occurrence, Symbol, occurrences
from kwls.text.positions import Location
from kwls_parsers.keywords import Keyword, Production, leaves


def references(workspace: Workspace, origin: Occurrence, *, with_declarations: bool = True) -> list[Location]:
    """A statement counts once, at its first keyword."""
    with documents_seeing(workspace, origin) as documents:
        found = Search(documents, whole_statements=False).run(origin)
    return [
        each.location
        for each in found
        if not each.is_later_keyword and (with_declarations or not each.declares)
    ]


def is_local(origin: Occurrence) -> bool:
    """Whether no other file can mention it."""
    document = origin.line.document
    if document.imported and any(member.rule.shared for member in document.imported.members):
        return False
    return all(isinstance(each, Name) and not each.namespace.exported for each in origin.symbols)


@contextmanager
def documents_seeing(workspace: Workspace, origin: Occurrence) -> Iterator[list[Document]]:
    """The settled documents in which it may occur, by path."""
    start = origin.line.document
    if is_local(origin):
        yield [start]
        return
    paths = sorted({*workspace.opened, *workspace.tracked, *workspace.documents})
    with borrowing(workspace, [path for path in paths if path != start.path]):
        linked = filter(None, [workspace.document(path, settle=False) for path in paths])
        seeing = [each for each in linked if each.language is start.language and _sees(each, origin)]
        for document in seeing:
            document.work()
        yield seeing


@contextmanager
def borrowing(workspace: Workspace, paths: list[Path]) -> Iterator[None]:
    """Those of these files that are not reported on are let go afterwards."""
    try:
        yield
    finally:
        for path in paths:
            if not workspace.is_reported(path):
                workspace.untrack(path)


def _sees(document: Document, origin: Occurrence) -> bool:
    symbol = origin.symbol
    owner = symbol.home if isinstance(symbol, Name) else symbol
    if isinstance(symbol, Name) and not symbol.namespace.exported:
        return document.path.parent == origin.line.document.path.parent
    if isinstance(owner, DeclaredStatement | Declaration):
        return owner.document is document or bool(
            document.imported and owner.document in document.imported.members
        )
    return True


class Search:
    """Without `whole_statements`, keywords on the later lines of a statement may be left out."""

    def __init__(self, documents: list[Document], *, whole_statements: bool = True) -> None:
        self.documents = documents
        self._whole_statements = whole_statements
        self._walked: dict[Line, list[Occurrence]] = {}

    def run(self, origin: Occurrence) -> list[Occurrence]:
        """Of its symbols and all that are tied to them, in order of file and place."""
        symbols = list(origin.symbols)
        known, found = set(symbols), dict[Occurrence, None]()
        for symbol in symbols:
            for document in self.documents:
                for each in self._in(document, symbol):
                    found[each] = None
                    symbols += [tied for tied in each.symbols if tied not in known]
                    known.update(each.symbols)
        return sorted(found, key=lambda each: each.location)

    def narrow(self, lines: list[Line]) -> list[Line]:
        """Which of these lines to look at."""
        return lines

    def on_line(self, document: Document, line: Line) -> list[Occurrence]:
        number = document.head_of(document.lines.number(line))
        head = document.lines[number]
        if head not in self._walked:
            self._walked[head] = occurrences(line_tree(document, number))
        return self._walked[head]

    def _in(self, document: Document, symbol: Symbol) -> Iterator[Occurrence]:
        for line in self.narrow(_candidates(document, symbol)):
            found = [each for each in self.on_line(document, line) if symbol in each.symbols]
            yield from found
            for later in self._sequels(document, line, symbol) if found else ():
                yield from (each for each in self.on_line(document, later) if symbol in each.symbols)

    def _sequels(self, document: Document, line: Line, symbol: Symbol) -> Iterable[Line]:
        if isinstance(symbol, Name):
            return [scope.closer for scope in line.opens if scope.closer]
        if isinstance(symbol, DeclaredStatement) and self._whole_statements:
            return later_lines(document, line, symbol.constructor.keywords[1:])
        return ()


def keywords_of(production: Production) -> list[str]:
    return [leaf.word for leaf in leaves(production.items) if isinstance(leaf, Keyword)]


def _candidates(document: Document, symbol: Symbol) -> list[Line]:
    """In order."""
    if isinstance(symbol, Path):
        return [each.line for each in document.imports if each.path == symbol]
    if isinstance(symbol, Production):
        source = document.language.graph.sources[symbol.type]
        words = keywords_of(symbol)
        mention = mention_of(document, [word for word in words if word in source.keywords] or words)
        return [line for line in document.lines if mention.search(line.text)]
    if isinstance(symbol, DeclaredStatement):
        readers = _readers(document, KEYWORD, symbol.constructor.keywords[0])
        return _merged(readers, [symbol.line] if symbol.document is document else [])
    scope = _scope(symbol)
    if scope and not _is_in(document, scope):
        return []
    readers = _readers(document, symbol.namespace, symbol.key)
    if scope and scope.opener:
        start = bisect_left(readers, scope.opener.key, key=key_of)
        readers = readers[start : bisect_right(readers, (scope.closer or document.lines.end).key, key=key_of)]
    # A mistake can keep a line from reading its names. Recovery reads all keywords, even if it is silent.
    broken = (*document.structure.troubled, *_readers(document, KEYWORD, ALL_KEYWORDS))
    mention = mention_of(document, [symbol.key])
    return _merged(readers, [line for line in broken if mention.search(line.text)])


def _scope(name: Name) -> Scope | None:
    """The one outside which the name can't occur."""
    if isinstance(name.home, Declaration) and not name.namespace.exported:
        return scope_of(name.home.holder)
    return name.home if isinstance(name.home, Scope) else None


def _is_in(document: Document, scope: Scope) -> bool:
    opener = scope.opener
    return document.lines[document.lines.number(opener)] is opener if opener else scope is document.scope


def _readers(document: Document, kind: object, name: str) -> list[Line]:
    entry = document.names.entries.get(kind, {}).get(name)
    return entry.readers if entry else []


def _merged(lines: list[Line], more: list[Line]) -> list[Line]:
    merged = list(lines)
    for line in more:
        place = bisect_left(merged, line.key, key=key_of)
        if merged[place : place + 1] != [line] and line.text:
            merged.insert(place, line)
    return merged
