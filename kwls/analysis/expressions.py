"""Hands the expression in a hole to its engine, and turns what comes back into problems."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from kwls.analysis.ambiguity import ambiguity_problem, latent_ambiguity
from kwls.analysis.expectations import complaint, describe_terminals
from kwls.analysis.problems import Problem
from kwls.analysis.resolver import Resolver
from kwls.grammar.engines import Engines
from kwls.grammar.expressions import HELPER, ExpressionClass
from kwls.grammar.names import Action, Namespace, Role, Verb
from kwls.grammar.predicates import Membership, Refusal
from kwls.grammar.terms import show
from kwls.text.wording import either, shorten
from kwls_parsers import Derivation, Token
from kwls_parsers.affix import ANY, Failure, Value

if TYPE_CHECKING:
    from kwls.analysis.walker import LineWalker

Values = tuple[Value, ...]


def read_expression(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
    """Move the walker as far as the expression can go. Gives its affixes, or None if it is incomplete.

    Raises LimitExceeded.
    """
    names, start, texts = walker.names, walker.position, walker.tokens.texts
    if engines.parser is None:
        return (
            _read_by_roles(walker, engines, kinds)
            if engines.expression.roles
            else _read(walker, engines, kinds)
        )
    declared, problems = len(names.declared), len(names.problems)
    walker.position, values, failures = engines.parser.read(kinds, texts, start, (), names)
    if values is None:
        # Other engines work out no affixes for what is incomplete, and the engine must change no verdict.
        del names.declared[declared:], names.problems[problems:]
    elif failures:
        assert engines.plain is not None
        origins = engines.plain.origins
        names.problems += (_problem(names, engines.expression, origins[each.rule], each) for each in failures)
    return values


def _read(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
    start = walker.position
    walker.position, derivation, ambiguous = engines.read(kinds, start)
    if derivation is None:
        _note_latent_ambiguity(walker, engines, kinds[start : walker.position], start)
        return None
    if not ambiguous:
        return _evaluate(walker.names, engines, derivation, start, walker.names)
    walker.names.problems.append(
        ambiguity_problem(engines, walker.tokens, kinds[start : walker.position], start)
    )
    _evaluate(walker.names, engines, derivation, start, _Declaring(walker.names), quietly=True)
    return _unknown(engines.expression)


def _note_latent_ambiguity(walker: "LineWalker", engines: Engines, kinds: list[str], start: int) -> None:
    if walker.resolves_names and walker.problems_before_error is None and engines.may_be_ambiguous:
        problem = latent_ambiguity(engines, walker.tokens, with_any_role(engines.expression, kinds), start)
        walker.names.problems += [problem] if problem else []


def _unknown(expression: ExpressionClass) -> Values:
    return (ANY,) * len(expression.domains)


def _evaluate(
    names: Resolver, engines: Engines, derivation: Derivation, start: int, host: Any, *, quietly: bool = False
) -> Values:
    if not engines.expression.has_affixes:
        return ()
    values, failures = engines.evaluator.evaluate(derivation, names.tokens.texts, start, (), host)
    if not quietly:
        names.problems += (_problem(names, engines.expression, each.rule, each) for each in failures)
    return tuple(values)


def _problem(names: Resolver, expression: ExpressionClass, rule: int | None, failure: Failure) -> Problem:
    assert rule is not None
    alternative = expression.alternatives[rule]
    symbol = alternative.rule.body[failure.position].symbol
    meaning = expression.vocabulary.meanings.get(symbol)
    # A repetition often starts with its separator, which is not what is wrong.
    separator = (
        HELPER in symbol and failure.stop - failure.start > 1 and names.tokens.texts[failure.start] in ",;"
    )
    span = names.tokens.span(failure.start + separator, failure.stop)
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


class _Declaring(NamedTuple):
    """A host that only declares."""

    names: Resolver

    def use(self, namespace: Namespace, text: str, index: int) -> Values:
        return (ANY,) * len(namespace.domains)

    def declare(self, action: Action, text: str, index: int, values: Values) -> Values:
        return self.names.declare(action, text, index, values)


class _Using(NamedTuple):
    """A host that only looks up."""

    names: Resolver

    def use(self, namespace: Namespace, text: str, index: int) -> Values:
        return self.names.use(namespace, text, index)

    def declare(self, action: Action, text: str, index: int, values: Values) -> Values:
        return values


def with_any_role(expression: ExpressionClass, kinds: Sequence[str]) -> list[Token]:
    choices = expression.role_choices
    return [choices.get(kind, kind) for kind in kinds]


def _read_by_roles(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
    """Read twice. First any name may have any role: that gives the extent, syntax errors and declarations,
    none of which may hang on what is declared. Then each name has just the roles that it was declared for.
    """
    names, expression, start = walker.names, engines.expression, walker.position
    # No reading goes past a token that the class doesn't know.
    known = expression.grammar.terminals
    end = next(
        at
        for at in range(start, len(kinds))
        if kinds[at] not in known and kinds[at] not in expression.role_choices
    )
    length, derivation, _ = engines.read(with_any_role(expression, kinds[start:end]))
    walker.position += length
    if derivation is None:
        _note_latent_ambiguity(walker, engines, kinds[start : walker.position], start)
        return None
    if any(isinstance(each, Action) and each.verb is not Verb.USES for each in expression.meanings):
        _evaluate(names, engines, derivation, start, _Declaring(names), quietly=True)
    if not walker.resolves_names:
        return _unknown(expression)
    return _Casting(walker, engines, kinds[start : walker.position], start).read()


def with_own_roles(walker: "LineWalker", engines: Engines, kinds: list[str], start: int) -> list[Token]:
    """The tokens from `start` on, each name with the roles that it was declared for."""
    return _Casting(walker, engines, kinds, start).tokens


class _Casting:
    """One expression with the roles that its names have. A name that has none may play any."""

    def __init__(self, walker: "LineWalker", engines: Engines, kinds: list[str], start: int) -> None:
        self.walker = walker
        self.names = walker.names
        self.engines = engines
        self.expression = engines.expression
        self.start = start
        self.kinds = kinds
        self.texts = walker.tokens.texts[start : start + len(kinds)]
        self.unknown: set[int] = set()
        self.tokens = [self._roles(kind, place) for place, kind in enumerate(kinds)]

    def _roles(self, kind: str, place: int) -> Token:
        if kind not in self.expression.role_choices:
            return kind
        text, used = self.texts[place], len(self.names.used)
        played = [
            role.name for role in self.expression.vocabulary.roles.values() if self._plays(role, kind, text)
        ]
        # Finding its own declaration is no use of a name.
        here = (self.names.line, self.names.tokens.starts[self.start + place])
        self.names.used[used:] = [each for each in self.names.used[used:] if (each.line, each.start) != here]
        if not played:
            self.unknown.add(place)
        return frozenset((kind, *played)) if played else self.expression.role_choices[kind]

    def _plays(self, role: Role, kind: str, text: str) -> bool:
        return (
            role.token.name == kind
            and bool(self._home(role.among, text))
            and not self._home(role.unless, text)
        )

    def _home(self, namespaces: tuple[Namespace, ...], text: str) -> Namespace | None:
        return next((each for each in namespaces if self.names.knows(each, text)), None)

    def read(self) -> Values:
        stop, derivation, ambiguous = self.engines.read(self.tokens)
        self.walker.note_roles(self.tokens, self.start)
        if derivation is None or stop < len(self.tokens):
            self._report_stop(stop)
            _note_latent_ambiguity(self.walker, self.engines, self.kinds, self.start)
        elif not self._resolve(derivation):
            _note_latent_ambiguity(self.walker, self.engines, self.kinds, self.start)
        elif ambiguous:
            self.names.problems.append(
                ambiguity_problem(self.engines, self.walker.tokens, self.tokens, self.start)
            )
        else:
            return _evaluate(self.names, self.engines, derivation, self.start, _Using(self.names))
        return _unknown(self.expression)

    def _resolve(self, derivation: Derivation) -> bool:
        """Tie each name to its declaration. False if some have none."""
        roles, resolved = self.expression.vocabulary.roles, True
        terminals = self.engines.terminals(derivation) if self.unknown or self.walker.records else []
        for place, terminal in enumerate(terminals):
            if terminal in roles:
                among, text = roles[terminal].among, self.texts[place]
                self.names.use(self._home(among, text) or among[0], text, self.start + place)
                resolved &= place not in self.unknown
        return resolved

    def _report_stop(self, stop: int) -> None:
        names, index = self.names, self.start + stop
        suspects = [
            text for text, token in zip(self.texts, self.tokens, strict=True) if not isinstance(token, str)
        ]
        if any(map(names.is_doubtful, suspects)):
            return
        roles = self.expression.vocabulary.roles
        expected = self.engines.expected(self.tokens[:stop])
        if unknown := sorted(place for place in self.unknown if place <= stop):
            role = next(role for role in self.expression.roles if role.name in self.tokens[unknown[0]])
            names.report_undefined(role.among[0], self.texts[unknown[0]], self.start + unknown[0])
        elif stop < len(self.tokens) and not isinstance(self.tokens[stop], str) and expected & roles.keys():
            wanted = either(
                each.called for name in roles if name in expected for each in roles[name].among[:1]
            )
            message = f"{shorten(self.texts[stop])} is not {wanted}"
            names.problems.append(Problem(*names.tokens.span(index, index + 1), "undefined-name", message))
        else:
            wanted_here = describe_terminals(self.walker.language, self.expression, expected)
            names.problems.append(complaint(self.walker.language, names.tokens, index, wanted_here))
