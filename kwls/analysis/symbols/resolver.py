"""Uses and declares names for the chunk that is being checked, and reports what is wrong with them."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import attrgetter

from kwls.analysis.model.atoms import Later, blurred, is_deferred
from kwls.analysis.model.constraints import Unknown
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.records import Declaration
from kwls.analysis.model.stack import Holder, Scope, full_scope_of, scope_of
from kwls.analysis.symbols.doubts import ANY_NAME, in_any_case
from kwls.analysis.symbols.facts import About
from kwls.analysis.symbols.name_table import Topic
from kwls.analysis.symbols.visibility import Finding, Visibility
from kwls.grammar.names import Action, Namespace, Verb
from kwls.grammar.terms import build
from kwls.text.wording import either, shorten
from kwls_parsers.affix import ANY, Affix, Value, unify


class Resolver(Visibility):
    """An expression's affix rules call `use` and `declare`, for names that stand in `holder`."""

    def refer(self, index: int, namespace: Namespace, declaration: Declaration | None) -> None:
        """For a subclass: told which declaration a declared or bound name stands for."""

    def refer_all(self, uses: Iterable[tuple[Namespace, str, int]]) -> None:
        """For a subclass: told of names that are known to be defined, and so need no `use`."""

    def knows(self, namespace: Namespace, text: str) -> bool:
        name = namespace.key(text)
        found = self.look_up(namespace, name, self.holder)
        return namespace in found.namespace.lineage if found else name in namespace.builtins

    def use(self, namespace: Namespace, text: str, index: int) -> tuple[Value, ...]:
        name = text if namespace.is_verbatim else namespace.key(text)
        if not namespace.is_simple:
            return self._use_in_general(namespace, self.find(namespace, name, self.holder), index)
        found = self.look_up(namespace, name, self.holder)
        if found is None:
            if name in namespace.builtins:
                return namespace.builtins[name]
            if not namespace.may_be_undefined:
                self.report_undefined(namespace, text, index)
        else:
            self.used.append(found)
            if not namespace.hoisted or namespace.exported or found.chunk.key < self.chunk.key:
                return found.values if found.is_plain else self.affixes_of(found)
        return (ANY,) * len(namespace.domains)

    def _use_in_general(self, namespace: Namespace, finding: Finding, index: int) -> tuple[Value, ...]:
        values = None
        if not finding.is_a(namespace):
            self.refuse([namespace], [finding], index)
        elif self.accept(namespace, finding, index):
            builtin = finding.builtin
            values = (
                tuple(build(each, {}) for each in builtin.terms) if builtin else self.merged_affixes(finding)
            )
        return values[: len(namespace.domains)] if values else (ANY,) * len(namespace.domains)

    def accept(
        self, namespace: Namespace, finding: Finding, index: int, *, in_any_order: bool = False
    ) -> bool:
        """Count a use of what was found. False if nothing can be said of its affixes."""
        found = next(iter(finding.declarations), None)
        self.used += finding.declarations
        self.refer(index, finding.kind or namespace, found)
        if finding.is_unsure:
            return False
        if found and found.namespace.ordered and not in_any_order and (when := self._too_early(found, index)):
            message = f"{shorten(found.text)} is used {when} definition"
            self.report(index, "undefined-name", message, found, "the definition")
            return False
        if found and found.namespace.unambiguous and (others := self._repeats(found)):
            self.used += others
            message = f"{shorten(found.text)} is declared more than once, so it is not clear which is meant"
            self.report(index, "duplicate-name", message, others[0], "another declaration")
            return False
        return True

    def _repeats(self, found: Declaration) -> list[Declaration]:
        entry = self.read(found.namespace.space, found.name)
        group = self.tables.names.by_scope(entry).get(scope_of(found.holder), []) if entry else []
        return group[1:]

    def _too_early(self, found: Declaration, index: int) -> str | None:
        if (earlier := self.earlier_version(found)) is None:
            is_before = found.chunk is not self.chunk or self.tokens.starts[index] < found.start
            return None if found.file is not self.file else "before its" if is_before else "in its own"
        for value in () if found.namespace.takes else earlier.values:
            if isinstance(value, Later) and value.chunk is found.chunk:
                key = (About.VALUE, value)
                if not self.posted_here(key) and not all(map(self.is_above, self.stored(key))):
                    return "in its own"
        return None

    def refuse(
        self,
        wanted: Sequence[Namespace],
        findings: Sequence[Finding],
        index: int,
        within: Value | None = None,
    ) -> None:
        """The name is of none of the kinds that were wanted. It was looked for `within` a scope, if any."""
        text, other = self.tokens.texts[index], next((each for each in findings if each.kind), None)
        found = next(iter(other.declarations), None) if other else None
        self.used += [found] if found else []
        self.refer(index, other.kind if other and other.kind else wanted[0], found)
        if any(each.is_unsure for each in findings) or any(each.may_be_undefined for each in wanted):
            return
        kinds = either(each.called for each in wanted)
        if other and other.kind:
            if not self._is_in_doubt(wanted[0], text):
                message = f"{shorten(text)} is {other.kind.called}, not {kinds}"
                self.report(index, "undefined-name", message, found, "its declaration")
        elif within is None:
            self.report_undefined(wanted[0], text, index)
        elif not self.is_doubtful(in_any_case(text) if wanted[0].ignore_case else text):
            message = f"{shorten(text)} is not {kinds} {self._place_of(within)}"
            self.report(index, "undefined-name", message, worded_by=wanted[0])

    def _place_of(self, scopes: Value) -> str:
        facts = self.seen((About.OWNER, scopes[0] if type(scopes) is tuple else scopes))
        return f"of {shorten(facts[0].value)}" if facts else "here"

    def report_undefined(self, namespace: Namespace, text: str, index: int) -> None:
        if not self._is_in_doubt(namespace, text):
            self.report(index, "undefined-name", f"{shorten(text)} is not defined", worded_by=namespace)

    def _is_in_doubt(self, namespace: Namespace, text: str) -> bool:
        word = in_any_case(text) if namespace.ignore_case else text
        return self.is_doubtful(word) if namespace.space.may_be_hoisted else self._may_be_parameter(word)

    def is_doubtful(self, text: str) -> bool:
        """Whether a chunk with a syntax error, anywhere, might have declared this as a hoisted name."""
        self.read(Topic.DOUBT, text)
        if text in self.tables.doubts.anywhere:
            return True
        if self.file.language.reads_other_files and any(
            each.file is not self.file for each in self.seen((About.DOUBT, text))
        ):
            return True
        self.read(Topic.DOUBT, ANY_NAME)
        return full_scope_of(self.holder) in self.tables.doubts.nameless

    def _may_be_parameter(self, text: str) -> bool:
        """Whether the broken heading of a scope round this place might have declared it."""
        self.read(Topic.DOUBT, text)
        doubts, scope = self.tables.doubts, scope_of(self.holder)
        while doubts.by_chunk and scope is not None:
            if scope.opener is not self.chunk and doubts.may_be_parameter(scope, text):
                return True
            scope = scope_of(self.outer_of(scope))
        return False

    def holder_for(self, namespace: Namespace, *, outer: bool = False) -> Holder:
        """The innermost that takes names of this kind, or the next such."""
        holder = self.holder
        while not (scope := scope_of(holder)).kind.takes(namespace) or (
            outer and scope is not self.file.scope
        ):
            outer &= not scope.kind.takes(namespace)
            holder = self.outer_of(scope) or self.file.scope
        return holder

    def _declaration(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> Declaration:
        namespace, holder = action.namespace, self.holder
        if namespace.is_global and not action.inner:
            holder = self.file.scope
        elif action.outer or scope_of(holder).kind.only is not None:
            holder = self.holder_for(namespace, outer=action.outer)
        start = self.tokens.starts[index]
        new = Declaration(self.file, self.chunk, start, text, namespace, values, holder, action.verb)
        if not namespace.is_simple or not self.is_firm or any(map(is_deferred, values)):
            self._complete(new)
        return new

    def _complete(self, new: Declaration) -> None:
        kind, scope, inner = new.namespace, scope_of(new.holder), scope_of(self.holder)
        if kind.shows_affixes_above and inner is not scope and inner.opener is not None:
            new.owns = inner
        new.is_firm = self.is_firm or all(value is inner or value is ANY for value in new.values)
        new.is_plain = False
        if kind.inferred_places:
            # Its unknowns owe nothing to what was looked up, so any use may see them.
            here = self._own.find(self.declared, (kind.space, new.name, scope)) or []
            count = bisect_left(here, new.start, key=attrgetter("start"))
            tag = (kind.space, new.name, *(() if kind.exported else (scope, count)))
            new.values = tuple(
                Unknown(self.chunk, (*tag, place)) if place in kind.inferred_places else value
                for place, value in enumerate(new.values)
            )

    def preview(self, action: Action, text: str, index: int) -> tuple[Value, ...]:
        """The affixes with which a `binds` will have to agree."""
        new = self._declaration(action, text, index, (ANY,) * len(action.namespace.domains))
        bound = self._bound_by(action, new)
        return self._affixes_to_agree_with(new, bound) if bound.is_a(new.namespace) else new.values

    def meant_by(self, action: Action, text: str, index: int) -> Finding:
        """After `declare`: the name whose affixes the token has."""
        new = self._declaration(action, text, index, (ANY,) * len(action.namespace.domains))
        bound = self._bound_by(action, new) if action.verb is Verb.BINDS else None
        return bound if bound and bound.kind else Finding([new])

    def _bound_by(self, action: Action, new: Declaration) -> Finding:
        """What a `binds` finds of its name. A built-in one is always visible."""
        namespace = new.namespace
        if (builtin := namespace.space.defined.get(new.name)) is None:
            return Finding([rival] if (rival := self._rival(new)) else [])
        found = self.look_up(namespace, new.name, new.holder if action.outer else self.holder)
        # The outline lists every binding of an exported name, but none of those hides anything.
        return Finding([found] if found and found.verb is not Verb.BINDS else [], builtin)

    def _affixes_to_agree_with(self, new: Declaration, bound: Finding) -> tuple[Value, ...]:
        namespace = new.namespace
        if not bound.declarations:
            return namespace.builtins[new.name]
        found = bound.declarations[0]
        if bound.builtin and namespace.hoisted and not namespace.exported and not self.is_above(found):
            return (ANY,) * len(new.values)
        return (found.values if found.is_plain else self.affixes_of(found))[: len(new.values)]

    def _bind_again(
        self, action: Action, new: Declaration, bound: Finding, index: int, values: tuple[Value, ...]
    ) -> tuple[Value, ...]:
        namespace, earlier = new.namespace, next(iter(bound.declarations), None)
        if namespace.hoisted and not namespace.exported and not bound.builtin:
            # Every binding of a hoisted name is recorded, to take over if the first one is deleted.
            new.wants_use = False
            self.declared.append(new)
        if not bound.is_a(namespace):
            self.refuse([namespace], [bound], index)
            return values
        self.used += bound.declarations
        self.refer(index, bound.kind or namespace, earlier)
        return self._agree(action, self._affixes_to_agree_with(new, bound), values, index, earlier)

    def declare(self, action: Action, text: str, index: int, values: tuple[Value, ...]) -> tuple[Value, ...]:
        new = self._declaration(action, text, index, values)
        namespace, holder = new.namespace, new.holder
        if action.verb is Verb.BINDS and (bound := self._bound_by(action, new)).kind:
            return self._bind_again(action, new, bound, index, values)
        earlier = self._rival(new) if action.verb is Verb.DECLARES else None
        new.wants_use &= not action.outer
        if not namespace.exported:
            self.declared.append(new)
        if not new.is_plain:
            self._announce(new)
        if earlier and (namespace.unique or not namespace.redeclarable):
            new.rival = earlier
            new.is_duplicate = namespace.exported or scope_of(earlier.holder) is scope_of(holder)
            if new.is_duplicate and (self._completes(new, earlier) or _are_merged(new, earlier)):
                new.wants_use = False
            elif not namespace.redeclarable if new.is_duplicate else namespace.unique:
                new.wants_use = False
                message = f"{shorten(text)} is already declared"
                relation = (
                    f"the {'outer' if namespace.hoisted and not new.is_duplicate else 'earlier'} declaration"
                )
                self.report(index, "duplicate-name", message, earlier, relation, worded_by=namespace)
        self.refer(index, namespace, new)
        return values

    def _announce(self, new: Declaration) -> None:
        if new.owns:
            self.post((About.OWNER, new.owns), new.text)
            # A statement such as DECLARE is known to be `forward` before it comes to its name.
            if self.earlier_values((About.FORWARD, new.owns)):
                self.demand_completion(new.owns, new.text, (new.start, new.start + len(new.text)))
        if new.namespace.synonym:
            self.name_value(new.values[0], new.text)

    def demand_completion(self, heading: object, name: str, span: tuple[int, int]) -> None:
        if not self.stored((About.COMPLETED, heading)):
            message = f"{shorten(name)} is announced here, but never defined"
            self.problems.append(Problem(*span, "undefined-name", message))

    def name_value(self, value: Value, nickname: str) -> None:
        """Messages will call it by this name, unless it has one already."""
        self.post_nickname(value, nickname)
        for part in value.args if isinstance(value, Affix) else ():
            if isinstance(part, Scope):
                self.post((About.OWNER, part), nickname)

    def _completes(self, new: Declaration, earlier: Declaration) -> bool:
        """Whether the earlier one only announced it. If so, it takes over the parameters."""
        heading = earlier.owns
        if not (heading and new.owns and new.namespace is earlier.namespace):
            return False
        if not self.earlier_values((About.FORWARD, heading)) or self.earlier_values(
            (About.COMPLETED, heading)
        ):
            return False
        self.post((About.COMPLETED, heading))
        self.post((About.INCLUDED, new.owns), heading)
        return True

    def _rival(self, new: Declaration) -> Declaration | None:
        """The earlier declaration that a new one hides or repeats."""
        namespace = new.namespace
        if namespace.hoisted and not namespace.exported:
            scope, entry = scope_of(new.holder), self.read(namespace.space, new.name)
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
        if None in agreed:
            agreed = tuple(map(unify, map(blurred, known), map(blurred, values)))
        pairs = zip(values, known, strict=True) if action.follows else zip(known, values, strict=True)
        for (needed, found), both in zip(pairs, agreed, strict=True):
            if both is None:
                message = f"expected {self.show(needed)}, found {self.show(found)}"
                self.report(
                    index, "type-mismatch", message, earlier, "its first use", worded_by=action.namespace
                )
                return (ANY,) * len(values)
        return agreed

    def report(
        self,
        index: int,
        code: str,
        message: str,
        other: Declaration | None = None,
        relation: str = "",
        *,
        worded_by: Namespace | None = None,
    ) -> None:
        """A token with several actions gets only its first mistake."""
        span = self.tokens.span(index, index + 1)
        if self.problems and self.problems[-1][:3] == (*span, code):
            return
        if worded_by and code in worded_by.messages:
            message = worded_by.messages[code].replace("{name}", shorten(self.tokens.texts[index]))
        self.problems.append(Problem(*span, code, message, ((other, relation),) if other else ()))


def _are_merged(one: Declaration, other: Declaration) -> bool:
    return one.namespace.merged and other.namespace.merged
