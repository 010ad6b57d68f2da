"""Works out the affixes of an expression's tree, and words the failures."""

from kwls.analysis.model.problems import Problem
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.engines import Engines
from kwls.grammar.expressions import HELPER, ExpressionClass
from kwls.grammar.names import Action, Namespace
from kwls.grammar.predicates import Host, Membership, NoNames, Refusal
from kwls.grammar.terms import show
from kwls.text.wording import either
from kwls_parsers import Derivation
from kwls_parsers.affix import ANY, Failure, Value

Values = tuple[Value, ...]


def evaluate(resolver: Resolver, engines: Engines, derivation: Derivation, start: int, host: Host) -> Values:
    if not engines.expression.has_affixes:
        return ()
    values, failures = engines.evaluator.evaluate(derivation, resolver.tokens.texts, start, (), host)
    return report_failures(resolver, engines.expression, failures) if failures else tuple(values)


def declare_only(resolver: Resolver, engines: Engines, derivation: Derivation, start: int) -> None:
    """For a tree that may not be the one meant: its names are declared, but its affixes are not judged."""
    if engines.expression.has_affixes:
        engines.evaluator.evaluate(derivation, resolver.tokens.texts, start, (), Declaring(resolver))


def report_failures(resolver: Resolver, expression: ExpressionClass, failures: list[Failure]) -> Values:
    """A failure spoils the rule that it is in and all that holds it, so those say nothing more."""
    last: Failure | None = None
    for failure in failures:
        holds_last = last is not None and failure.start <= last.start and last.stop <= failure.stop
        is_beside_last = last is not None and failure.rule == last.rule and failure.position > last.position
        if not holds_last and not (is_beside_last and last and failure.start <= last.stop + 1):
            resolver.problems.append(_problem(resolver, expression, failure))
        last = failure
    return unknown_affixes(expression)


def _problem(resolver: Resolver, expression: ExpressionClass, failure: Failure) -> Problem:
    alternative = expression.alternatives[failure.rule]
    symbol = alternative.rule.body[failure.position].symbol
    meaning = expression.vocabulary.meanings.get(symbol)
    # A repetition often starts with its separator, which is not what is wrong.
    separator = (
        HELPER in symbol and failure.stop - failure.start > 1 and resolver.tokens.texts[failure.start] in ",;"
    )
    span = resolver.tokens.span(failure.start + separator, failure.stop)
    if isinstance(meaning, Refusal):
        return Problem(*span, "not-allowed", meaning.message)
    found, needed = failure.found, show(failure.needed)
    if isinstance(meaning, Membership) and isinstance(found, tuple):
        found = found[0]
        needed = ("anything but " if meaning.negated else "") + either(map(show, meaning.choices))
    return mismatch(span, needed, show(found), alternative.message)


def mismatch(span: tuple[int, int], needed: str, found: str, message: str | None) -> Problem:
    text = (
        (message or "expected {needed}, found {found}").replace("{needed}", needed).replace("{found}", found)
    )
    return Problem(*span, "type-mismatch", text)


def unknown_affixes(expression: ExpressionClass) -> Values:
    return (ANY,) * len(expression.domains)


class _Previewing(NoNames):
    def __init__(self, resolver: Resolver) -> None:
        self.resolver = resolver

    def preview(self, action: Action, text: str, index: int) -> Values:
        return self.resolver.preview(action, text, index)


class Declaring(_Previewing):
    def declare(self, action: Action, text: str, index: int, values: Values) -> Values:
        return self.resolver.declare(action, text, index, values)


class Using(_Previewing):
    def use(self, namespace: Namespace, text: str, index: int) -> Values:
        return self.resolver.use(namespace, text, index)
