"""Puts the predicates for a rule's actions and conditions among its symbols."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from kwls.grammar.expressions import Symbol, Vocabulary
from kwls.grammar.names import Action, Verb
from kwls.grammar.operations import (
    Assignment,
    EndOfCall,
    Given,
    Operation,
    Passing,
    Performed,
    inherited_variables,
    terms_of,
)
from kwls.grammar.predicates import SAME, UNKNOWN, Meaning, Membership, Preview, Refusal, predicate_for
from kwls.grammar.relations import Condition
from kwls.grammar.terms import (
    ANONYMOUS,
    Inferred,
    Pattern,
    is_plain,
    named_variables,
    shown_variables,
    variables,
)
from kwls_parsers.affix import AffixRule, Call, Form, Term, Variable

_UNKNOWN = "?unknown"
_SAME = "?same"
_WHOLE_RULE = -1


class RuleBody:
    """The leftmost place sets a variable, so the order of `calls` decides what a mismatch is blamed on.

    Plain terms are left to the affix engine. Any other gets a variable in its place, and an operation.
    So do all if the message shows a variable, since the engine's failures don't have their values.
    """

    def __init__(self, vocabulary: Vocabulary, message: str | None = None) -> None:
        self.calls: list[Call] = []
        self._vocabulary = vocabulary
        self._message = message
        self._shows_variables = bool(shown_variables(message))
        self._fresh_count = 0
        self._setters: dict[str, int] = {}
        """For each variable, the symbol that sets it."""
        self._open_calls = 0

    def add_given(self, given: Given) -> None:
        held = inherited_variables(given.kind)
        if self._known().isdisjoint(variables(held)):
            self._perform(Given(given.kind, held), _WHOLE_RULE, outputs=variables(held))
        for variable, term in zip(held, given.terms, strict=True):
            self._perform(Condition(variable, term, self._message), _WHOLE_RULE)

    def add_symbols(self, way: Sequence[Symbol]) -> None:
        """Plain actions wait for the end, uses first, unless a symbol has to agree with a use."""
        uses: list[tuple[Action, Call]] = []
        declarations: list[tuple[Action, Call, int]] = []
        for place, symbol in enumerate(way):
            awaited = set(variables(term for action, _ in uses for term in action.terms)) - self._known()
            if awaited.intersection(variables(symbol.terms)):
                self._add_uses(uses)
            call = self._add_symbol(symbol, place)
            for action in symbol.actions:
                if action.verb is not Verb.USES:
                    declarations.append((action, call, place))
                    if action.verb is Verb.BINDS and action.is_plain and not action.follows:
                        self._preview(action, call, way[place + 1 :])
                elif action.is_plain and not self._shows_variables:
                    uses.append((action, call))
                    self._setters = dict.fromkeys(variables(action.terms), place) | self._setters
                else:
                    self._perform(evolve(action, message=self._message), place)
                    self._open_calls += any(each.is_call for each in action.choices)
            if symbol.fill:
                self._perform(evolve(symbol.fill, message=self._message), place)
            for clause in symbol.clauses:
                self._add_uses(uses)
                if isinstance(clause, Condition):
                    self.add_condition(clause)
                else:
                    self._add_assignment(clause, place)
        self._add_uses(uses)
        for _ in range(self._open_calls):
            self._perform(EndOfCall(), _WHOLE_RULE)
        for action, call, place in declarations:
            if action.is_plain:
                self._add_action(action, call)
            else:
                self._perform(evolve(action, message=self._message), place)

    def _add_symbol(self, symbol: Symbol, place: int) -> Call:
        for gives in symbol.given:
            passed = tuple(map(self._applied, gives.terms))
            self.calls.append(Call(self._predicate(Passing(gives.kind)), passed))
        known, received, conditions = self._known(), list[Term](), []
        for term in symbol.call.args:
            inner = term.args[0] if isinstance(term, Inferred) else None
            if isinstance(inner, Variable) and inner.name not in known.union(variables(received)):
                received.append(inner)
            elif is_plain(term) and not (self._shows_variables and named_variables([term])):
                received.append(term)
            else:
                received.append(self._fresh())
                conditions.append(Condition(received[-1], term, self._message))
        self.calls.append(call := Call(symbol.call.symbol, tuple(received)))
        self._setters = dict.fromkeys(variables(received), place) | self._setters
        for condition in conditions:
            self._perform(condition, place)
        return call

    def add_test(self, test: Membership | Refusal, terms: tuple[Term, ...]) -> None:
        self._supply(terms)
        self.calls.append(Call(self._predicate(test), terms))

    def add_condition(self, condition: Condition) -> None:
        """It blames the symbol that its subject came from."""
        setters = (self._setters.get(name, _WHOLE_RULE) for name in variables([condition.subject]))
        self._perform(
            evolve(condition, message=condition.message or self._message), next(setters, _WHOLE_RULE)
        )

    def _add_assignment(self, assignment: Assignment, place: int) -> None:
        """To the engine a variable has one value, so all that came before gets another variable."""
        assert assignment.term is not None
        name, value, earlier = assignment.variable.name, self._applied(assignment.term), self._fresh()

        def renamed(term: Term) -> Term:
            if isinstance(term, Variable):
                return earlier if term.name == name else term
            return evolve(term, args=tuple(map(renamed, term.args)))

        self.calls = [Call(call.symbol, tuple(map(renamed, call.args))) for call in self.calls]
        self._vocabulary.predicates[_SAME] = SAME
        self.calls.append(Call(_SAME, (renamed(value), assignment.variable)))
        self._setters[name] = place

    def with_head(self, head: Call) -> AffixRule:
        terms = tuple(map(self._applied, head.args))
        return AffixRule(Call(head.symbol, terms), tuple(self.calls))

    def _applied(self, term: Pattern) -> Term:
        """A plain term with the same value."""
        assert isinstance(term, Variable | Form)
        inner = term.args[0] if isinstance(term, Inferred) else term
        if is_plain(inner) and (inner is term or self._known().issuperset(variables([inner]))):
            self._supply([inner])
            return inner
        variable = self._fresh()
        self._perform(Assignment(variable, term), _WHOLE_RULE, outputs=[variable.name])
        return variable

    def _supply(self, terms: Iterable[Term]) -> None:
        """See to it that their variables have values."""
        for name in dict.fromkeys(variables(terms)):
            if name not in self._known():
                self._vocabulary.predicates[_UNKNOWN] = UNKNOWN
                self.calls.append(Call(_UNKNOWN, (Variable(name),)))

    def _fresh(self) -> Variable:
        self._fresh_count += 1
        return Variable(f"{ANONYMOUS}value {self._fresh_count}")

    def _known(self) -> set[str]:
        return set(variables(term for call in self.calls for term in call.args))

    def _perform(self, operation: Operation, about: int, outputs: Sequence[str] = ()) -> None:
        terms, known = terms_of(operation), self._known()
        shown = shown_variables(getattr(operation, "message", None))
        inputs = tuple(name for name in dict.fromkeys([*variables(terms), *shown]) if name in known)
        new = tuple(name for name in dict.fromkeys([*outputs, *named_variables(terms)]) if name not in known)
        self._setters = dict.fromkeys(new, about) | self._setters
        symbol = self._predicate(Performed(operation, inputs, new, about))
        self.calls.append(Call(symbol, tuple(map(Variable, (*inputs, *new)))))

    def _add_uses(self, uses: list[tuple[Action, Call]]) -> None:
        for action, token in uses:
            self._add_action(action, token)
        uses.clear()

    def _add_action(self, action: Action, token: Call) -> None:
        terms = tuple(term for term in action.terms if isinstance(term, Variable | Form))
        if action.verb is not Verb.USES:
            self._supply(terms)
            terms *= 2
        self.calls.append(Call(self._predicate(evolve(action, terms=())), (*token.args, *terms)))

    def _preview(self, action: Action, token: Call, later: Sequence[Symbol]) -> None:
        """`binds` compares the name with one value. Several must each be compared with the name."""
        places = variables(term for symbol in later for term in symbol.call.args)
        shared = [term for term in action.terms if isinstance(term, Variable) and places.count(term.name) > 1]
        if shared:
            terms = (
                term if isinstance(term, Variable) and term in shared else self._fresh()
                for term in action.terms
            )
            self.calls.append(Call(self._predicate(Preview(evolve(action, terms=()))), (*token.args, *terms)))

    def _predicate(self, meaning: Meaning) -> str:
        vocabulary = self._vocabulary
        key = (meaning, isinstance(meaning, Action) and meaning.follows)
        if key not in vocabulary.symbols:
            symbol = vocabulary.symbols[key] = f"?{len(vocabulary.meanings)}"
            vocabulary.meanings[symbol] = meaning
            vocabulary.predicates[symbol] = predicate_for(meaning)
        return vocabulary.symbols[key]
