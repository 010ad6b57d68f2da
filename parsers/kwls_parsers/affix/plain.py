"""From extended to plain affix grammars: Watt's procedures P1 and P2 (section 3.4), simplified as in 4.3.

In a plain rule every affix position holds a variable, and every variable is defined once.
"""

from functools import partial
from typing import TypeAlias

from attrs import evolve, frozen

from kwls_parsers.affix.grammar import (
    AffixGrammar,
    AffixRule,
    Call,
    Form,
    Inherited,
    Predicate,
    Term,
    Variable,
    subterms,
    variables,
)
from kwls_parsers.affix.values import ANY, Affix, Value, affix, has_shape, unify
from kwls_parsers.affix.wellformed import require_runnable


@frozen
class Synthesise:
    name: str
    parts: tuple[str, ...]
    whole: str


@frozen
class Analyse:
    name: str
    whole: str
    parts: tuple[str, ...]


@frozen
class Equal:
    new: str
    old: str


@frozen
class Match:
    """The tests that one defining position became. They stay together, to fail as one.

    `bound` are the variables of `term` that have a value already.
    """

    position: int
    term: Term
    found: str
    bound: tuple[str, ...]
    tests: tuple[Analyse | Equal, ...]


@frozen
class Use:
    """A call of the author's. `blamed` are the variables that become ANY if it is a test and fails."""

    position: int
    symbol: str
    inherited: tuple[str, ...]
    derived: tuple[str, ...]
    blamed: tuple[str, ...] = ()


Step: TypeAlias = Synthesise | Match | Use


@frozen
class PlainRule:
    head: Use
    steps: tuple[Step, ...]


def convert_rule(grammar: AffixGrammar, rule: AffixRule, simplify: bool) -> PlainRule:
    """Without `simplify`, a form's value is used twice only where left recursion depends on that."""
    converter = _Converter(rule, simplify)
    given, results = grammar.split(rule.head)
    inherited, matches = converter.define(given, -1)
    steps: list[Step] = [*matches]
    if not simplify and matches and grammar.is_left_recursive(rule):
        converter.holders = {converter.shapes[id(match.term)]: match.found for match in matches}
    # A failed test says nothing against what the rule was given, or against a token's own text.
    blameless = set(variables(*given))
    for position, call in enumerate(rule.body):
        applied, defining = grammar.split(call)
        arguments = tuple(converter.apply(term, steps) for term in applied)
        derived, matches = converter.define(defining, position)
        blamed: tuple[str, ...] = ()
        if call.symbol in grammar.terminals:
            blameless.update(variables(*defining))
        if call.symbol in grammar.predicates:
            blamed = () if derived else tuple(name for name in variables(*applied) if name not in blameless)
        elif not simplify:
            converter.holders = {}
        steps += (Use(position, call.symbol, arguments, derived, blamed), *matches)
    derived = tuple(converter.apply(term, steps) for term in results)
    return PlainRule(Use(-1, rule.head.symbol, inherited, derived), tuple(steps))


class _Converter:
    def __init__(self, rule: AffixRule, simplify: bool) -> None:
        self._simplify = simplify
        terms = [term for call in (rule.head, *rule.body) for term in call.args]
        self._taken = set(variables(*terms))
        self._defined: set[str] = set()
        # Equal terms get one number. Comparing or hashing the terms themselves would recurse.
        self.shapes: dict[int, int] = {}
        numbers: dict[tuple[str, tuple[int, ...] | None], int] = {}
        for part in reversed([part for term in terms for part in subterms(term)]):
            args = tuple(self.shapes[id(arg)] for arg in part.args) if isinstance(part, Form) else None
            self.shapes[id(part)] = numbers.setdefault((part.name, args), len(numbers))
        self.holders: dict[int, str] = {}

    def _fresh(self) -> str:
        name = f"V{len(self._taken)}"
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name

    def _holder(self, term: Term) -> str | None:
        return term.name if isinstance(term, Variable) else self.holders.get(self.shapes[id(term)])

    def _remember(self, form: Form, holder: str) -> None:
        if self._simplify:
            self.holders[self.shapes[id(form)]] = holder

    def apply(self, term: Term, steps: list[Step]) -> str:
        """T1 and T4: the variable that holds the term's value once the steps have built it."""
        built: list[str] = []
        pending = [(term, False)]
        while pending:
            part, parts_are_built = pending.pop()
            if (holder := self._holder(part)) is not None:
                built.append(holder)
            elif isinstance(part, Form) and not parts_are_built:
                pending += ((part, True), *((arg, False) for arg in reversed(part.args)))
            elif isinstance(part, Form):
                first, whole = len(built) - len(part.args), self._fresh()
                steps.append(Synthesise(part.name, tuple(built[first:]), whole))
                built[first:] = [whole]
                self._remember(part, whole)
        return built[0]

    def define(self, terms: list[Term], position: int) -> tuple[tuple[str, ...], list[Match]]:
        """T2, T3, T5 and T6: the variables that take the values, and the tests on them."""
        receivers, unmatched = self._receive(terms)
        matches = []
        for term, found in unmatched:
            bound = tuple(name for name in variables(term) if name in self._defined)
            tests: list[Analyse | Equal] = []
            pending = [(term, found)]
            for part, whole in pending:
                if (holder := self._holder(part)) is not None and (
                    self._simplify or isinstance(part, Variable)
                ):
                    tests.append(Equal(whole, holder))
                elif isinstance(part, Form):
                    parts, inner = self._receive(list(part.args))
                    tests.append(Analyse(part.name, whole, parts))
                    pending += inner
                    self._remember(part, whole)
            matches.append(Match(position, term, found, bound, tuple(tests)))
        return receivers, matches

    def _receive(self, terms: list[Term]) -> tuple[tuple[str, ...], list[tuple[Term, str]]]:
        receivers, unmatched = [], []
        for term in terms:
            if isinstance(term, Variable) and term.name not in self._defined:
                self._defined.add(term.name)
                receivers.append(term.name)
            else:
                receivers.append(self._fresh())
                unmatched.append((term, receivers[-1]))
        return tuple(receivers), unmatched


def to_plain(grammar: AffixGrammar, simplify: bool = True) -> AffixGrammar:
    """A plain affix grammar with the same skeleton and the same sentences.

    Its new predicates are `synthesise-F` and `analyse-F` for a form F, and `equal`. A name that is taken
    gets a prime.
    """
    require_runnable(grammar)
    predicates = dict(grammar.predicates)
    taken = {call.symbol for rule in grammar.rules for call in (rule.head, *rule.body)}
    taken.update(grammar.terminals, grammar.signatures, predicates)
    names: dict[tuple[str, int], str] = {}

    def primitive(name: str, predicate: Predicate, *args: str) -> Call:
        key = (name, len(args))
        if key not in names:
            while name in taken:
                name += "'"
            taken.add(name)
            names[key], predicates[name] = name, predicate
        return Call(names[key], tuple(map(Variable, args)))

    def call_of(step: Use | Synthesise | Analyse | Equal, source: AffixRule) -> Call:
        match step:
            case Synthesise(name, parts, whole):
                predicate = Predicate(len(parts), 1, partial(_synthesise, name))
                return primitive(f"synthesise-{name}", predicate, *parts, whole)
            case Analyse(name, whole, parts):
                predicate = Predicate(1, len(parts), partial(_analyse, name, len(parts)))
                return primitive(f"analyse-{name}", predicate, whole, *parts)
            case Equal(new, old):
                return primitive("equal", Predicate(2, 0, _equal), new, old)
            case Use(position, symbol, inherited, derived):
                signature = grammar.signature((source.head, *source.body)[position + 1])
                given, results = iter(inherited), iter(derived)
                args = [next(given if isinstance(place, Inherited) else results) for place in signature]
                return Call(symbol, tuple(map(Variable, args)))

    rules = []
    for source in grammar.rules:
        rule = convert_rule(grammar, source, simplify)
        body: list[Call] = []
        for step in rule.steps:
            body += (call_of(each, source) for each in (step.tests if isinstance(step, Match) else (step,)))
        rules.append(AffixRule(call_of(rule.head, source), tuple(body)))
    return evolve(grammar, rules=tuple(rules), predicates=predicates)


def _synthesise(name: str, host: object, *parts: Value) -> tuple[Value]:
    return (affix(name, *parts),)


def _analyse(name: str, arity: int, host: object, whole: Value) -> tuple[Value, ...] | None:
    if isinstance(whole, Affix) and has_shape(whole, name, arity):
        return whole.args
    return (ANY,) * arity if whole is ANY else None


def _equal(host: object, left: Value, right: Value) -> tuple[()] | None:
    return None if unify(left, right) is None else ()
