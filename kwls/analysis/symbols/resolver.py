"""Looks up and declares names for the line that is being walked."""

from bisect import bisect_left
from typing import TYPE_CHECKING, Final

from kwls.analysis.model.lines import Line
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.stack import Holder, Scope, scope_of
from kwls.analysis.symbols.name_table import Declaration, Entry
from kwls.analysis.symbols.usage import Usable
from kwls.grammar.names import Action, Namespace, Verb
from kwls.grammar.terms import show
from kwls.grammar.token_lists import Tokens
from kwls.grammar.tokens import literal_text
from kwls.text.wording import shorten
from kwls_parsers.affix import ANY, Value, unify

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document

DOUBTFUL: Final = Namespace("doubtful", None, "", hoisted=True, local=True, may_be_unused=True)
"""The words on lines with a syntax error. Any of them might have been a declaration."""
SUSPECTED: Final = Namespace("suspected", None, "", may_be_unused=True)
"""The words on such a line that opens a scope, within that scope. They may be its parameters."""
_ANY_NAME: Final = ""
"""Doubtful in a scope where a declaration lacks its name."""

MAX_COSTLY_EXPRESSIONS = 10


class _Index:
    """Finds names among a line's own declarations. Their list grows, and may be cut short or replaced."""

    def __init__(self) -> None:
        self._filed: list[tuple[Declaration, tuple[Namespace, str, Scope]]] = []
        self._groups: dict[tuple[Namespace, str, Scope], list[Declaration]] = {}

    def find(
        self, declared: list[Declaration], namespace: Namespace, name: str, scope: Scope
    ) -> list[Declaration] | None:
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
        return groups.get((namespace, name, scope))


class Resolver:
    """The host of an expression's predicates. Its lists are results, which the document then takes over."""

    line: Line
    tokens: Tokens
    holder: Holder

    def __init__(self, document: "Document") -> None:
        self.document = document
        self.table = document.names
        self.reads: list[Entry] = []
        self.declared: list[Declaration] = []
        self.used: list[Usable] = []
        self.problems: list[Problem] = []
        self.has_hoisted = any(each.hoisted for each in document.language.namespaces.values())
        self._index = _Index()

    def read(self, kind: object, name: str) -> Entry:
        """Note that this line must be checked again when that name changes."""
        entry = self.table.entry(kind, name)
        self.reads.append(entry)
        return entry

    def look_up(self, namespace: Namespace, name: str) -> Declaration | None:
        entry = self.table.entry(namespace, name)
        self.reads.append(entry)
        declarations = entry.declarations
        if len(declarations) == 1 and not self.declared and not namespace.local:
            # Most names are declared once, above, and in a scope that is plainly still open.
            only = declarations[0]
            if only.line.key < self.line.key and (
                only.holder is self.holder or scope_of(only.holder) is self.document.scope
            ):
                return only
        if namespace.exported:
            return self.document.declarations.exported(namespace, name)
        if not declarations and not self.declared:
            return None
        by_scope = self.table.by_scope(entry)
        scope = scope_of(self.holder)
        while scope is not None:
            group = by_scope.get(scope)
            if group and (
                namespace.hoisted or (group[0].line.key < self.line.key and not namespace.redeclarable)
            ):
                return group[0]
            if (group or self.declared) and (found := self._earlier(namespace, name, scope, group)):
                return found
            if namespace.local:
                break
            scope = scope_of(scope.outer)
        return None

    def _earlier(
        self, namespace: Namespace, name: str, scope: Scope, group: list[Declaration] | None
    ) -> Declaration | None:
        """The declaration in `scope` that counts among those before this point."""
        here = self._index.find(self.declared, namespace, name, scope) if self.declared else None
        key = self.line.key
        if namespace.redeclarable and not namespace.hoisted:
            if here or not group:
                return here[-1] if here else None
            above = bisect_left(group, key, key=lambda each: each.line.key)
            return group[above - 1] if above else None
        return group[0] if group and group[0].line.key < key else here[0] if here else None

    def refer(self, index: int, namespace: Namespace, declaration: Declaration | None) -> None:
        """Told what each name turns out to stand for: None if it is built in, or undefined."""

    def knows(self, namespace: Namespace, text: str, before: int | None = None) -> bool:
        """With `before`, a name that the top level declares counts only above that column of this line."""
        name = namespace.key(text)
        found = self.look_up(namespace, name)
        if found and before is not None and not namespace.exported and found.holder is self.document.scope:
            found = found if (found.line.key, found.start) < (self.line.key, before) else None
        if found:
            self.used.append(found)
        return found is not None or name in namespace.builtins

    def use(self, namespace: Namespace, text: str, index: int) -> tuple[Value, ...]:
        name = text if namespace.is_verbatim else namespace.key(text)
        found = self.look_up(namespace, name)
        self.refer(index, namespace, found)
        if found is None:
            if name in namespace.builtins:
                return namespace.builtins[name]
            self.report_undefined(namespace, text, index)
        else:
            self.used.append(found)
            # Affixes only flow down the file, so that they can't depend on themselves.
            if not namespace.hoisted or namespace.exported or found.line.key < self.line.key:
                return found.values
        return (ANY,) * len(namespace.domains)

    def report_undefined(self, namespace: Namespace, text: str, index: int) -> None:
        if not (self.is_doubtful(text) if namespace.hoisted else self.look_up(SUSPECTED, text)):
            self._report(namespace, index, "undefined-name", f"{shorten(text)} is not defined")

    def is_doubtful(self, text: str) -> bool:
        return bool(self.read(DOUBTFUL, text).declarations or self.look_up(DOUBTFUL, _ANY_NAME))

    def doubt_scope(self, holder: Holder) -> None:
        self.declared.append(Declaration(self.document, self.line, 0, _ANY_NAME, DOUBTFUL, (), holder))

    def claim_costly_expression(self) -> bool:
        """A file has a few tickets for these. Taking one is declaring it, so edits pass them on in order."""
        scope = self.document.scope
        for number in range(MAX_COSTLY_EXPRESSIONS):
            ticket = f"\n{number}"
            holders = self.table.by_scope(self.read(DOUBTFUL, ticket)).get(scope)
            if not self._earlier(DOUBTFUL, ticket, scope, holders):
                self.declared.append(Declaration(self.document, self.line, 0, ticket, DOUBTFUL, (), scope))
                return True
        return False

    def doubt_line(self, opened: list[Scope]) -> None:
        places = [(DOUBTFUL, self.document.scope)] if self.has_hoisted else []
        places += [(SUSPECTED, opened[0])] if opened else []
        pairs = zip(self.tokens.texts[:-1], self.tokens.kinds, strict=False)
        words = dict.fromkeys(text for text, kind in pairs if literal_text(kind) is None) if places else {}
        for namespace, scope in places:
            self.declared += [
                Declaration(self.document, self.line, 0, text, namespace, (), scope) for text in words
            ]

    def declare(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> tuple[Value, ...]:
        namespace, holder = action.namespace, self.holder
        if namespace.is_global and not action.inner:
            holder = self.document.scope
        elif action.outer:
            holder = scope_of(holder).outer or holder
        start = self.tokens.starts[index]
        new = Declaration(self.document, self.line, start, text, namespace, values, holder, action.verb)
        earlier = self._rival(new)
        new.wants_use &= not action.outer
        if earlier and action.verb is Verb.BINDS:
            new.wants_use = False
            self.used.append(earlier)
            self.refer(index, namespace, earlier)
            # A hoisted name needs a next in line, for when its first binding goes.
            self.declared += [new] if namespace.hoisted and not namespace.exported else []
            return self._agree(earlier, values, index)
        if not namespace.exported:
            self.declared.append(new)
        if earlier and not namespace.redeclarable:
            new.rival = earlier
            new.is_duplicate = namespace.exported or scope_of(earlier.holder) is scope_of(holder)
            if new.is_duplicate or namespace.unique:
                new.wants_use = False
                message = f"{shorten(text)} is already declared"
                self._report(namespace, index, "duplicate-name", message, earlier, "the earlier declaration")
        self.refer(index, namespace, new)
        return values

    def _rival(self, new: Declaration) -> Declaration | None:
        """The earlier declaration that a new one hides or repeats."""
        namespace = new.namespace
        if namespace.hoisted and not namespace.exported:
            scope = scope_of(new.holder)
            group = self.table.by_scope(self.read(namespace, new.name)).get(scope)
            return self._earlier(namespace, new.name, scope, group)
        # What binds a global name may mean a parameter that hides it.
        inner = self.holder
        self.holder = inner if namespace.is_global and new.verb is Verb.BINDS else new.holder
        found = self.look_up(namespace, new.name)
        self.holder = inner
        is_itself = found and namespace.exported and (found.line, found.start) == (new.line, new.start)
        return None if is_itself else found

    def _agree(self, earlier: Declaration, values: tuple[Value, ...], index: int) -> tuple[Value, ...]:
        agreed = tuple(map(unify, earlier.values, values))
        for known, value, both in zip(earlier.values, values, agreed, strict=True):
            if both is None:
                message = f"expected {show(known)}, found {show(value)}"
                self._report(earlier.namespace, index, "type-mismatch", message, earlier, "its first use")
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
