"""The names of one document: where each is declared, and which lines read it."""

from bisect import bisect_left, bisect_right, insort
from math import inf
from typing import TYPE_CHECKING, Any

from kwls.analysis.model.lines import Key, Line, key_of
from kwls.analysis.model.stack import Holder, Scope, scope_of
from kwls.grammar.names import Namespace, Verb
from kwls_parsers.affix import Value

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document


class Declaration:
    """`name` is `text` as its namespace compares it.

    `rival` is the earlier declaration that this one hides or, if it `is_duplicate`, repeats. If it
    `wants_use`, having none is worth a hint. `users` and `is_watched` belong to `Usage`.
    """

    __slots__ = (
        "document",
        "end",
        "holder",
        "is_duplicate",
        "is_watched",
        "line",
        "name",
        "namespace",
        "rival",
        "start",
        "text",
        "users",
        "values",
        "verb",
        "wants_use",
    )

    def __init__(
        self,
        document: "Document",
        line: Line,
        start: int,
        text: str,
        namespace: Namespace,
        values: tuple[Value, ...],
        holder: Holder,
        verb: Verb = Verb.DECLARES,
    ) -> None:
        self.document = document
        self.line = line
        self.start = start
        self.end = start + len(text)
        self.text = text
        self.name = namespace.key(text)
        self.namespace = namespace
        self.values = values
        self.holder = holder
        self.verb = verb
        self.rival: Declaration | None = None
        self.is_duplicate = self.is_watched = False
        self.wants_use = not namespace.may_be_unused
        self.users = 0

    @property
    def signature(self) -> tuple[Any, ...]:
        """What other lines can tell of it."""
        return self.namespace, self.name, self.values, self.is_duplicate, self.wants_use

    def update(self, newer: "Declaration") -> None:
        """Take over the place of an equal one, so that those who refer to this one needn't change."""
        self.start, self.end, self.text = newer.start, newer.end, newer.text
        self.holder, self.rival, self.verb = newer.holder, newer.rival, newer.verb


def crosses_files(kind: object) -> bool:
    return not isinstance(kind, Namespace) or kind.exported


def _declared_at(declaration: Declaration) -> Key:
    return declaration.line.key


class Entry:
    """One name. Both lists are in the order of the lines."""

    __slots__ = ("by_scope", "declarations", "epoch", "kind", "name", "readers")

    def __init__(self, kind: object, name: str) -> None:
        self.kind = kind
        self.name = name
        self.readers: list[Line] = []
        self.declarations: list[Declaration] = []
        self.by_scope: dict[Scope, list[Declaration]] = {}
        self.epoch = 0

    def holds(self, declaration: Declaration) -> bool:
        key, declarations = declaration.line.key, self.declarations
        start = bisect_left(declarations, key, key=_declared_at)
        return declaration in declarations[start : bisect_right(declarations, key, start, key=_declared_at)]


class NameTable:
    """Entries go by kind: a namespace, or anything else that lines can depend on by name."""

    def __init__(self, document: "Document") -> None:
        self.entries: dict[object, dict[str, Entry]] = {}
        self._document = document
        self._follows_moves = document.language.is_relocatable
        self._hiding: dict[Declaration, None] = {}
        self._epoch = 0

    def entry(self, kind: object, name: str) -> Entry:
        try:
            return self.entries[kind][name]
        except KeyError:
            entry = self.entries.setdefault(kind, {})[name] = Entry(kind, name)
            if crosses_files(kind):
                self._document.interests.add(name)
            return entry

    def by_scope(self, entry: Entry) -> dict[Scope, list[Declaration]]:
        """Moving statements to another scope doesn't visit their declarations, so catch up on demand."""
        if entry.epoch != self._epoch:
            entry.epoch, entry.by_scope = self._epoch, {}
            for declaration in entry.declarations:
                entry.by_scope.setdefault(scope_of(declaration.holder), []).append(declaration)
        return entry.by_scope

    def set_reads(self, line: Line, reads: tuple[Entry, ...]) -> None:
        old, line.reads, key = line.reads, reads, line.key
        kept = set(old).intersection(reads) if old else ()
        for entry in reads:
            if entry not in kept:
                readers = entry.readers
                if readers and readers[-1].key > key:
                    insort(readers, line, key=key_of)
                else:
                    readers.append(line)
        for entry in old:
            if entry not in kept:
                del entry.readers[bisect_left(entry.readers, key, key=key_of)]
                self.prune(entry)

    def prune(self, entry: Entry) -> None:
        is_listed = self.entries[entry.kind].get(entry.name) is entry
        if is_listed and not entry.readers and not entry.declarations:
            del self.entries[entry.kind][entry.name]
            if crosses_files(entry.kind):
                self._document.interests.remove(entry.name)

    def set_declares(self, line: Line, declared: list[Declaration]) -> None:
        old = line.declares
        for declaration in old:
            self._hiding.pop(declaration, None)
        if len(old) == len(declared) and all(map(self._can_stay, old, declared)):
            for declaration, newer in zip(old, declared, strict=True):
                if scope_of(declaration.holder) is not scope_of(newer.holder):
                    self.entry(declaration.namespace, declaration.name).epoch = -1
                if declaration.start != newer.start and declaration.namespace.hoisted:
                    # The walk that has just ended saw it in its old column.
                    self._document.structure.recheck(line)
                declaration.update(newer)
        else:
            line.declares = tuple(declared)
            for declaration in old:
                self._remove(declaration)
            for declaration in declared:
                self._add(declaration)
        self._hiding.update((declaration, None) for declaration in line.declares if declaration.rival)

    def _can_stay(self, old: Declaration, new: Declaration) -> bool:
        return old.signature == new.signature and (self._follows_moves or old.holder is new.holder)

    def _add(self, declaration: Declaration) -> None:
        entry = self.entry(declaration.namespace, declaration.name)
        group = self.by_scope(entry).setdefault(scope_of(declaration.holder), [])
        insort(group, declaration, key=_declared_at)
        insort(entry.declarations, declaration, key=_declared_at)
        if declaration.wants_use:
            self._document.usage.watch(declaration)
        self._recheck_scope(entry, declaration, group)

    def _remove(self, declaration: Declaration) -> None:
        entry = self.entry(declaration.namespace, declaration.name)
        scope = scope_of(declaration.holder)
        group = self.by_scope(entry)[scope]
        self._document.usage.unwatch(declaration)
        self._recheck_scope(entry, declaration, group)
        for declarations in (group, entry.declarations):
            start = bisect_left(declarations, declaration.line.key, key=_declared_at)
            del declarations[declarations.index(declaration, start)]
        if not group:
            del entry.by_scope[scope]
        self.prune(entry)

    def _recheck_scope(self, entry: Entry, declaration: Declaration, group: list[Declaration]) -> None:
        scope, readers = scope_of(declaration.holder), entry.readers
        if not declaration.namespace.hoisted:
            start = bisect_right(readers, declaration.line.key, key=key_of)
        elif group[0] is declaration:
            start = bisect_left(readers, scope.opener.key, key=key_of) if scope.opener else 0
        else:
            return
        stop = bisect_right(readers, scope.closer.key if scope.closer else inf, key=key_of)
        for reader in readers[start:stop]:
            self._document.structure.recheck(reader)

    def recheck_readers(self, kind: object, name: str, after: Key = -inf) -> None:
        if entry := self.entries.get(kind, {}).get(name):
            for reader in entry.readers[bisect_right(entry.readers, after, key=key_of) :]:
                self._document.structure.recheck(reader)

    def statements_moved(self) -> None:
        """Runs have gone to another block. What hid a name may now repeat it, and the other way round."""
        self._epoch += 1
        for declaration in self._hiding:
            assert declaration.rival is not None
            together = scope_of(declaration.holder) is scope_of(declaration.rival.holder)
            if together != declaration.is_duplicate:
                self._document.structure.recheck(declaration.line)
