"""Takes the steps of a chunk's syntax, in order: resolves names, and matches the affixes of holes."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from kwls.analysis.checking.evaluation import Values, declare_only, mismatch, report_failures
from kwls.analysis.checking.readings import ExpressionCheck
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.records import Declaration
from kwls.analysis.model.stack import BindingsAt, Holder, holder_at
from kwls.analysis.model.syntax import (
    AnyRole,
    Derived,
    FilledHole,
    FirstMistake,
    MovedScope,
    NewName,
    ResumedStatement,
    Step,
    Syntax,
)
from kwls.analysis.symbols.name_table import KEYWORD, Topic
from kwls.analysis.symbols.resolver import Resolver
from kwls.analysis.symbols.tables import Meaning
from kwls.grammar.engines import Engines
from kwls.grammar.names import Namespace, Verb
from kwls.grammar.statements import Hole, reader_of
from kwls.grammar.terms import Bindings, Pattern, build, match, show
from kwls.grammar.token_lists import Tokens
from kwls.grammar.tokens import TokenKind
from kwls_parsers import LimitExceeded
from kwls_parsers.affix import Variable
from kwls_parsers.keywords import Vertex

# A named tuple's own constructor is a Python function, which is too slow for each hole of a file.
_new: Any = tuple.__new__
_NO_BINDINGS: Bindings = {}


class Checker:
    """It changes no table, and may be used for one chunk after another.

    `check` takes a stored syntax. A chunk that is being parsed gets `begin` from the parser, whose
    `Surroundings` this is, and then `finish`. Either way the same steps give the same meaning.
    """

    def __init__(self, names: Resolver) -> None:
        self.names = names
        self.tables = names.tables

    def check(self, chunk: Chunk, syntax: Syntax) -> Meaning:
        assert chunk.entry is not None
        tokens = self.names.file.language.lexer.scan(chunk.text) if syntax.tokens is None else syntax.tokens
        self.begin(chunk, tokens, holder_at(chunk.entry), [*syntax.steps])
        return self.finish(syntax)

    def begin(self, chunk: Chunk, tokens: Tokens, holder: Holder, steps: list[Step]) -> None:
        self.names.begin(chunk, tokens, holder)
        self.chunk = chunk
        self._entry_holder = holder
        self._steps = steps
        self._taken = self._large_budgets = 0
        self._bindings: dict[int | None, Bindings] = {}
        self._trusted: int | None = None
        """The number of problems that were found before the syntax error, if there is one."""
        self._shaped_syntax = False

    def finish(self, syntax: Syntax) -> Meaning:
        names = self.names
        if self._taken < len(self._steps):
            self.catch_up()
        if syntax.keywords:
            for word in syntax.keywords:
                names.read(KEYWORD, word)
            names.used += syntax.statements
        if syntax.closed and names.declared:
            # A name whose scope ends in its own chunk only documents something, and needs no use.
            closed = set(syntax.closed)
            for declaration in names.declared:
                declaration.wants_use &= declaration.holder not in closed
        problems = names.problems if self._trusted is None else names.problems[: self._trusted]
        slots = syntax.kept_slots
        kept = {slot: self._bindings.get(slot, _NO_BINDINGS) for slot in slots} if slots else None
        meaning: Meaning = _new(
            Meaning,
            (
                names.reads,
                names.missing,
                names.declared,
                names.used,
                problems,
                kept,
                self._large_budgets,
                self._shaped_syntax,
            ),
        )
        return meaning

    def bindings_at(self, place: BindingsAt | None) -> Bindings:
        """The values of a statement's affix variables, with those from the steps taken so far."""
        if place is None:
            return _NO_BINDINGS
        if place.chunk is self.chunk:
            return self._bindings.get(place.slot, _NO_BINDINGS)
        return self.tables.bindings_at(place)

    # The parser's questions

    def read_in_one_pass(
        self,
        engines: Engines,
        hole: Hole,
        start: int,
        holder: Holder | None,
        slot: int | None,
        vertex: Vertex,
    ) -> FilledHole:
        steps, names = self._steps, self.names
        if self._taken < len(steps):
            self.catch_up()
        names.holder = holder or self._entry_holder
        kinds = names.tokens.kinds_with(hole.soft_words) if hole.soft_words else names.tokens.kinds
        stop, values = self._one_pass(engines, kinds, start)
        step: FilledHole = _new(
            FilledHole, (hole, start, stop, holder, slot, vertex, values is not None, None, kinds[stop])
        )
        steps.append(step)
        self._taken += 1
        if hole.terms and values is not None:
            self._match(step, hole.terms, values)
        return step

    def look_up(self, namespace: Namespace, name: str, holder: Holder | None) -> Declaration | None:
        if self._taken < len(self._steps):
            self.catch_up()
        self._shaped_syntax = True
        self.names.holder = holder or self._entry_holder
        return self.names.look_up(namespace, name)

    def count_use(self, declaration: Declaration) -> None:
        self.names.used.append(declaration)

    def claim_large_budget(self) -> bool:
        self._shaped_syntax = True
        self.names.read(Topic.BUDGET, "")
        is_granted = self._large_budgets < self.tables.large_budgets_left(self.chunk)
        self._large_budgets += is_granted
        return is_granted

    # The steps

    def catch_up(self) -> None:
        """Take the steps that the parser has added since the last call."""
        steps, names = self._steps, self.names
        while self._taken < len(steps):
            step = steps[self._taken]
            self._taken += 1
            if type(step) is FilledHole:
                values = self.affixes_of(step)
                if step.hole.terms and values is not None:
                    self._match(step, step.hole.terms, values)
            elif type(step) is NewName:
                bindings, action = self._bindings.get(step.slot, _NO_BINDINGS), step.action
                names.holder = step.holder or self._entry_holder
                affixes = tuple([build(term, bindings) for term in action.terms])
                names.declare(action, names.tokens.texts[step.token], step.token, affixes)
            elif type(step) is ResumedStatement:
                names.read(step.earlier.chunk, "")
                self._bindings[step.slot] = {**self.tables.bindings_at(step.earlier)}
            elif type(step) is MovedScope:
                names.moved_scopes[step.scope] = step.outer
            elif type(step) is FirstMistake:
                spurious = ("type-mismatch", step.cut_at)
                names.problems[:] = [each for each in names.problems if (each.code, each.end) != spurious]
                self._trusted = len(names.problems)

    def affixes_of(self, step: FilledHole) -> Values | None:
        """Checks what is in a hole. None if that is incomplete, or if a later step gives its affixes."""
        names, hole, start, stop, reading = self.names, step.hole, step.start, step.stop, step.reading
        names.holder = step.holder or self._entry_holder
        if isinstance(hole.reads, TokenKind):
            text = names.tokens.texts[start]
            for action in hole.actions:
                if action.verb is Verb.USES:
                    self._match(step, action.terms, names.use(action.namespace, text, start))
            return (text,)
        engines, kinds = reader_of(hole).engines, names.tokens.kinds_with(hole.soft_words)
        if reading is None:
            as_read = kinds if kinds[stop] == step.next_kind else [*kinds[:stop], step.next_kind, ""]
            return self._one_pass(engines, as_read, start)[1]
        if isinstance(reading, AnyRole):
            declare_only(names, engines, reading.derivation, start)
            return None
        check = ExpressionCheck(names, engines, kinds[start:stop], start, is_trusted=self._trusted is None)
        return check.of_derived(reading) if isinstance(reading, Derived) else check.of_cast(reading)

    def _one_pass(self, engines: Engines, kinds: list[str], start: int) -> tuple[int, Values | None]:
        names = self.names
        declared, problems = len(names.declared), len(names.problems)
        try:
            stop, values, failures = engines.parser.read(kinds, names.tokens.texts, start, (), names)  # type: ignore[union-attr]
        except LimitExceeded:
            # No step can stand for the part that was read.
            self._shaped_syntax = True
            raise
        if values is None:
            # Other engines work out no affixes for what is incomplete, and the engine must change no verdict.
            del names.declared[declared:], names.problems[problems:]
        elif failures:
            assert engines.plain is not None
            origins: Any = engines.plain.origins
            failures = [evolve(each, rule=origins[each.rule]) for each in failures]
            values = report_failures(names, engines.expression, failures)
        return stop, values

    def _match(self, step: FilledHole, terms: Sequence[Pattern], values: Values) -> None:
        """Match a hole's affixes with the terms that its statement has for them."""
        for place, term in enumerate(terms):
            value = values[place]
            if term is value:
                continue
            bindings = self._bindings.get(step.slot)
            if bindings is None:
                bindings = self._bindings[step.slot] = {}
            if type(term) is Variable and bindings.setdefault(term.name, value) is value:
                continue
            if match(term, value, tried := {**bindings}):
                bindings.update(tried)
                continue
            span, form = self.names.tokens.span(step.start, step.stop), step.vertex.productions[0].tag
            self.names.problems.append(mismatch(span, show(build(term, bindings)), show(value), form.message))
