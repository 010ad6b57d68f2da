"""Puts the predicates for a rule's actions and conditions among its symbols."""

from collections.abc import Callable, Iterable, Sequence

from attrs import evolve

from kwls.grammar.expressions import Symbol, Vocabulary
from kwls.grammar.names import Action, Verb
from kwls.grammar.predicates import UNKNOWN, Membership, Preview, Refusal, predicate_for
from kwls.grammar.terms import variables
from kwls_parsers.affix import Call, Form, Term, Variable

_UNKNOWN = "?unknown"


class RuleBody:
    """The leftmost place sets a variable, so the order of `calls` decides what a mismatch is blamed on."""

    def __init__(self, vocabulary: Vocabulary, fresh: Callable[[], Variable]) -> None:
        self.calls: list[Call] = []
        self._vocabulary = vocabulary
        self._fresh = fresh

    def add_symbols(self, way: Sequence[Symbol]) -> None:
        """Actions wait for the end, uses first, unless a symbol has to agree with a use."""
        uses: list[tuple[Action, Call]] = []
        declarations: list[tuple[Action, Call]] = []
        for place, symbol in enumerate(way):
            awaited = set(variables(term for action, _ in uses for term in action.terms)) - self._known()
            if awaited.intersection(variables(symbol.call.args)):
                self._add_actions(uses)
                uses = []
            self.calls.append(symbol.call)
            for action in symbol.actions:
                (uses if action.verb is Verb.USES else declarations).append((action, symbol.call))
                if action.verb is Verb.BINDS and not action.follows:
                    self._preview(action, symbol.call, way[place + 1 :])
        self._add_actions([*uses, *declarations])

    def add_condition(self, condition: Membership | Refusal, terms: tuple[Term, ...]) -> None:
        self.supply(terms)
        self.calls.append(Call(self._predicate(condition), terms))

    def supply(self, terms: Iterable[Term]) -> None:
        """See to it that their variables have values."""
        for name in dict.fromkeys(variables(terms)):
            if name not in self._known():
                self._vocabulary.predicates[_UNKNOWN] = UNKNOWN
                self.calls.append(Call(_UNKNOWN, (Variable(name),)))

    def _known(self) -> set[str]:
        return set(variables(term for call in self.calls for term in call.args))

    def _add_actions(self, actions: Iterable[tuple[Action, Call]]) -> None:
        for action, token in actions:
            terms = tuple(term for term in action.terms if isinstance(term, Variable | Form))
            if action.verb is not Verb.USES:
                self.supply(terms)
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

    def _predicate(self, meaning: Action | Membership | Preview | Refusal) -> str:
        vocabulary = self._vocabulary
        for symbol, known in vocabulary.meanings.items():
            if known == meaning and (not isinstance(meaning, Action) or known.follows == meaning.follows):
                return symbol
        symbol = f"?{len(vocabulary.meanings)}"
        vocabulary.meanings[symbol] = meaning
        vocabulary.predicates[symbol] = predicate_for(meaning)
        return symbol
