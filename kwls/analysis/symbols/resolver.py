"""The rules of scope: looks up and declares names for the chunk that is being checked."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import TypeAlias

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.records import Declaration, Usable, declared_at
from kwls.analysis.model.stack import Holder, Scope, scope_of
from kwls.analysis.symbols.doubts import ANY_NAME, in_any_case
from kwls.analysis.symbols.name_table import NO_ENTRIES, Entry, EntryKey, Kind, Topic
from kwls.analysis.symbols.tables import Tables
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.names import Action, Namespace, Verb
from kwls.grammar.terms import show
from kwls.text.wording import shorten
from kwls_parsers.affix import ANY, Value, unify

_GroupKey: TypeAlias = tuple[Namespace, str, Scope]


class _OwnNames:
    """Finds names among a chunk's own declarations. Their list grows, and may be cut short or replaced."""

    def __init__(self) -> None:
        self._filed: list[tuple[Declaration, _GroupKey]] = []
        self._groups: dict[_GroupKey, list[Declaration]] = {}

    def find(self, declared: list[Declaration], wanted: _GroupKey) -> list[Declaration] | None:
        filed, groups = self._filed, self._groups
        while filed and (len(filed) > len(declared) or filed[-1][0] is not declared[len(filed) - 1]):
            key = filed.pop()[1]
            groups[key].pop()
            if not groups[key]:
                del groups[key]
        for each in declared[len(filed) :]:
            key = (each.namespace, each.name, scope_of(each.holder))
            filed.append((each, key))
            groups.setdefault(key, []).append(each)
        return groups.get(wanted)


class Resolver:
    """It changes no table. What it finds gathers in its lists, from which the checker makes a `Meaning`.

    An expression's affix rules call `use` and `declare`, for names that stand in `holder`.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.file = tables.file
        self._entries = tables.names.entries
        self._own = _OwnNames()

    def begin(self, chunk: Chunk, tokens: Tokens, holder: Holder) -> None:
        self.chunk = chunk
        self.tokens = tokens
        self.holder = holder
        self.reads: list[Entry] = []
        self.missing: list[EntryKey] = []
        self.declared: list[Declaration] = []
        self.used: list[Usable] = []
        self.problems: list[Problem] = []
        self.moved_scopes: dict[Scope, Holder] = {}
        """What is now round the chunk's own scopes, where that isn't stored yet."""

    def read(self, kind: Kind, name: str) -> Entry | None:
        """Note that this chunk is out of date when that name changes."""
        entry = self._entries.get(kind, NO_ENTRIES).get(name)
        if entry is None:
            self.missing.append((kind, name))
        else:
            self.reads.append(entry)
        return entry

    def outer_of(self, scope: Scope) -> Holder | None:
        return self.moved_scopes.get(scope, scope.outer)

    def look_up(self, namespace: Namespace, name: str, holder: Holder) -> Declaration | None:
        # This is `read` written out, since it runs for every name of a file.
        if entry := self._entries.get(namespace, NO_ENTRIES).get(name):
            self.reads.append(entry)
        else:
            self.missing.append((namespace, name))
        if namespace.exported:
            return self.tables.outline.exported(namespace, name)
        if not self.declared:
            if entry is None or not entry.declarations:
                return None
            # Most names are declared once, above, and in a scope that is plainly still open.
            if len(entry.declarations) == 1 and not namespace.local:
                only = entry.declarations[0]
                if only.chunk.key < self.chunk.key and (
                    only.holder is holder or scope_of(only.holder) is self.file.scope
                ):
                    return only
        by_scope = self.tables.names.by_scope(entry) if entry else {}
        scope = scope_of(holder)
        while scope is not None:
            group = by_scope.get(scope)
            if group and (
                namespace.hoisted or (group[0].chunk.key < self.chunk.key and not namespace.redeclarable)
            ):
                return group[0]
            if (group or self.declared) and (found := self._earlier(namespace, name, scope, group)):
                return found
            if namespace.local:
                break
            scope = scope_of(self.outer_of(scope))
        return None

    def _earlier(
        self, namespace: Namespace, name: str, scope: Scope, group: list[Declaration] | None
    ) -> Declaration | None:
        """The declaration in `scope` that counts among those before this point."""
        here = self._own.find(self.declared, (namespace, name, scope)) if self.declared else None
        key = self.chunk.key
        if namespace.redeclarable and not namespace.hoisted:
            if here or not group:
                return here[-1] if here else None
            above = bisect_left(group, key, key=declared_at)
            return group[above - 1] if above else None
        return group[0] if group and group[0].chunk.key < key else here[0] if here else None

    def refer(self, index: int, namespace: Namespace, declaration: Declaration | None) -> None:
        """For a subclass: told which declaration a declared or bound name stands for."""

    def refer_all(self, uses: Iterable[tuple[Namespace, str, int]]) -> None:
        """For a subclass: told of names that are known to be defined, and so need no `use`."""

    def knows(self, namespace: Namespace, text: str) -> bool:
        name = namespace.key(text)
        return self.look_up(namespace, name, self.holder) is not None or name in namespace.builtins

    def use(self, namespace: Namespace, text: str, index: int) -> tuple[Value, ...]:
        name = text if namespace.is_verbatim else namespace.key(text)
        found = self.look_up(namespace, name, self.holder)
        if found is None:
            if name in namespace.builtins:
                return namespace.builtins[name]
            if not namespace.may_be_undefined:
                self.report_undefined(namespace, text, index)
        else:
            self.used.append(found)
            # Affixes only flow down the file, so that they can't depend on themselves.
            if not namespace.hoisted or namespace.exported or found.chunk.key < self.chunk.key:
                return found.values
        return (ANY,) * len(namespace.domains)

    def report_undefined(self, namespace: Namespace, text: str, index: int) -> None:
        word = in_any_case(text) if namespace.ignore_case else text
        if not (self.is_doubtful(word) if namespace.hoisted else self._may_be_parameter(word)):
            self._report(namespace, index, "undefined-name", f"{shorten(text)} is not defined")

    def is_doubtful(self, text: str) -> bool:
        """Whether a chunk with a syntax error, anywhere, might have declared this as a hoisted name."""
        self.read(Topic.DOUBT, text)
        if text in self.tables.doubts.anywhere:
            return True
        self.read(Topic.DOUBT, ANY_NAME)
        return scope_of(self.holder) in self.tables.doubts.nameless

    def _may_be_parameter(self, text: str) -> bool:
        """Whether the broken heading of a scope round this place might have declared it."""
        self.read(Topic.DOUBT, text)
        doubts, scope = self.tables.doubts, scope_of(self.holder)
        while doubts.by_chunk and scope is not None:
            if scope.opener is not self.chunk and doubts.may_be_parameter(scope, text):
                return True
            scope = scope_of(self.outer_of(scope))
        return False

    def _declaration(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> Declaration:
        namespace, holder = action.namespace, self.holder
        if namespace.is_global and not action.inner:
            holder = self.file.scope
        elif action.outer:
            holder = self.outer_of(scope_of(holder)) or holder
        start = self.tokens.starts[index]
        return Declaration(self.file, self.chunk, start, text, namespace, values, holder, action.verb)

    def preview(self, action: Action, text: str, index: int) -> tuple[Value, ...]:
        new = self._declaration(action, text, index, (ANY,) * len(action.namespace.domains))
        if new.name in new.namespace.builtins:
            return self._behind_builtin(action, new)[1]
        return (self._rival(new) or new).values

    def declare(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> tuple[Value, ...]:
        new = self._declaration(action, text, index, values)
        namespace, holder = new.namespace, new.holder
        if action.verb is Verb.BINDS and new.name in namespace.builtins:
            # A built-in name is always visible, so binding it declares nothing.
            hiding, known = self._behind_builtin(action, new)
            self.used += [hiding] if hiding else []
            self.refer(index, namespace, hiding)
            return self._agree(action, known, values, index, hiding)
        earlier = self._rival(new)
        new.wants_use &= not action.outer
        if earlier and action.verb is Verb.BINDS:
            new.wants_use = False
            self.used.append(earlier)
            self.refer(index, namespace, earlier)
            # Every binding of a hoisted name is recorded, to take over if the first one is deleted.
            self.declared += [new] if namespace.hoisted and not namespace.exported else []
            return self._agree(action, earlier.values, values, index, earlier)
        if not namespace.exported:
            self.declared.append(new)
        if earlier and (namespace.unique or not namespace.redeclarable):
            new.rival = earlier
            new.is_duplicate = namespace.exported or scope_of(earlier.holder) is scope_of(holder)
            if not namespace.redeclarable if new.is_duplicate else namespace.unique:
                new.wants_use = False
                message = f"{shorten(text)} is already declared"
                relation = (
                    f"the {'outer' if namespace.hoisted and not new.is_duplicate else 'earlier'} declaration"
                )
                self._report(namespace, index, "duplicate-name", message, earlier, relation)
        self.refer(index, namespace, new)
        return values

    def _behind_builtin(
        self, action: Action, new: Declaration
    ) -> tuple[Declaration | None, tuple[Value, ...]]:
        """For binding a built-in name: the declaration that hides it, if any, and the affixes that count."""
        namespace = new.namespace
        found = self.look_up(namespace, new.name, new.holder if action.outer else self.holder)
        # The outline lists every binding of an exported name, but none of those hides anything.
        if found is None or found.verb is Verb.BINDS:
            return None, namespace.builtins[new.name]
        is_below = namespace.hoisted and not namespace.exported and found.chunk.key >= self.chunk.key
        return found, (ANY,) * len(found.values) if is_below else found.values

    def _rival(self, new: Declaration) -> Declaration | None:
        """The earlier declaration that a new one hides or repeats."""
        namespace = new.namespace
        if namespace.hoisted and not namespace.exported:
            scope, entry = scope_of(new.holder), self.read(namespace, new.name)
            group = self.tables.names.by_scope(entry).get(scope) if entry else None
            found = self._earlier(namespace, new.name, scope, group)
            if found or not namespace.unique or namespace.local or new.verb is Verb.BINDS:
                return found
            outer = self.outer_of(scope)
            return self.look_up(namespace, new.name, outer) if outer else None
        # What binds a global name may mean a parameter that hides it.
        holder = self.holder if namespace.is_global and new.verb is Verb.BINDS else new.holder
        found = self.look_up(namespace, new.name, holder)
        is_itself = found and namespace.exported and (found.chunk, found.start) == (new.chunk, new.start)
        return None if is_itself else found

    def _agree(
        self,
        action: Action,
        known: tuple[Value, ...],
        values: tuple[Value, ...],
        index: int,
        earlier: Declaration | None,
    ) -> tuple[Value, ...]:
        """`known` are the affixes that the name has already."""
        agreed = tuple(map(unify, known, values))
        pairs = zip(values, known, strict=True) if action.follows else zip(known, values, strict=True)
        for (needed, found), both in zip(pairs, agreed, strict=True):
            if both is None:
                message = f"expected {show(needed)}, found {show(found)}"
                self._report(action.namespace, index, "type-mismatch", message, earlier, "its first use")
                return (ANY,) * len(values)
        return agreed

    def _report(
        self,
        namespace: Namespace,
        index: int,
        code: str,
        message: str,
        other: Declaration | None = None,
        relation: str = "",
    ) -> None:
        if code in namespace.messages:
            message = namespace.messages[code].replace("{name}", shorten(self.tokens.texts[index]))
        related = ((other, relation),) if other else ()
        self.problems.append(Problem(*self.tokens.span(index, index + 1), code, message, related))
