"""Hands the expression in a hole to its engine, and turns what comes back into problems."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import evolve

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
from kwls_parsers import Derivation, LimitExceeded, Reading, Token
from kwls_parsers.affix import ANY, Failure, Value

if TYPE_CHECKING:
    from kwls.analysis.walker import LineWalker

Values = tuple[Value, ...]

_LONG_EXPRESSION = 40
_TRIED_FIRST = 1_000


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
        origins: Any = engines.plain.origins
        return _report(
            names, engines.expression, [evolve(each, rule=origins[each.rule]) for each in failures]
        )
    return values


def _report(names: Resolver, expression: ExpressionClass, failures: list[Failure]) -> Values:
    """A failure spoils the rule that it is in and all that holds it, so those say nothing more."""
    last: Failure | None = None
    for failure in failures:
        holds_last = last is not None and failure.start <= last.start and last.stop <= failure.stop
        is_beside_last = last is not None and failure.rule == last.rule and failure.position > last.position
        if not holds_last and not (is_beside_last and last and failure.start <= last.stop + 1):
            names.problems.append(_problem(names, expression, failure))
        last = failure
    return _unknown(expression)


def _parse(walker: "LineWalker", engines: Engines, tokens: Sequence[Token], start: int = 0) -> Reading:
    """Only a few expressions in a file get the whole budget, or a small file could take hours.

    The beginning goes first, so that a very long one that is too ambiguous is refused quickly.
    """
    beginning = tokens[start : start + _TRIED_FIRST]
    try:
        length, derivation, ambiguous = engines.read(beginning, cheaply=True)
    except LimitExceeded:
        if not walker.resolves_names or not walker.names.claim_costly_expression():
            raise
        length, derivation, ambiguous = engines.read(beginning)
    if length == _TRIED_FIRST:
        return engines.read(tokens, start)
    return Reading(start + length, derivation, ambiguous)


def _read(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
    start = walker.position
    walker.position, derivation, ambiguous = _parse(walker, engines, kinds, start)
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
    return _report(names, engines.expression, failures) if failures and not quietly else tuple(values)


def _problem(names: Resolver, expression: ExpressionClass, failure: Failure) -> Problem:
    alternative = expression.alternatives[failure.rule]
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
    is_long = end - start > _LONG_EXPRESSION and walker.resolves_names
    if is_long and (length := _plain_length(walker, engines, kinds[start:end])):
        walker.position += length
        return _Casting(walker, engines, kinds[start : walker.position], start).read()
    length, derivation, _ = _parse(walker, engines, with_any_role(expression, kinds[start:end]))
    walker.position += length
    if derivation is None:
        _note_latent_ambiguity(walker, engines, kinds[start : walker.position], start)
        return None
    if any(map(_declares, expression.meanings)):
        _evaluate(names, engines, derivation, start, _Declaring(names), quietly=True)
    if not walker.resolves_names:
        return _unknown(expression)
    return _Casting(walker, engines, kinds[start : walker.position], start).read()


def _declares(meaning: object) -> bool:
    return isinstance(meaning, Action) and meaning.verb is not Verb.USES


def _may_declare(expression: ExpressionClass, kinds: list[str]) -> bool:
    """Whether some sentence that has only these kinds of token declares a name."""
    grammar, meanings = expression.grammar, expression.vocabulary.meanings
    absent = grammar.terminals.difference(kinds, *expression.role_choices.values())
    kept = [index for index, rule in enumerate(grammar.rules) if absent.isdisjoint(rule.body)]
    useful = evolve(grammar, rules=tuple(grammar.rules[index] for index in kept)).useful_rules
    rules = (expression.alternatives[kept[index]].rule for own in useful.values() for index in own)
    return any(_declares(meanings.get(call.symbol)) for rule in rules for call in rule.body)


def _plain_length(walker: "LineWalker", engines: Engines, kinds: list[str]) -> int:
    """The extent of a long expression that the real roles take up to where its hole must end, or else 0.

    Any roles would give the same, but with so many readings that `a + b + ...` takes cubic time.
    """
    if _may_declare(engines.expression, kinds):
        return 0
    start, used = walker.position, len(walker.names.used)
    tokens = with_own_roles(walker, engines, kinds, start)
    del walker.names.used[used:]
    length, derivation, _ = _parse(walker, engines, tokens)
    following = walker.words[start + length]
    must_end = length == len(kinds) or any(
        following in each.keywords for _, each in walker.vertex.expressions
    )
    return length if derivation is not None and must_end else 0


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
        roles = [role for role in self.expression.vocabulary.roles.values() if role.token.name == kind]
        here = (self.names.line, self.names.tokens.starts[self.start + place])
        # A file's top level runs in order, so a name that it declares further down takes no role away yet.
        played = [role.name for role in roles if self._plays(role, text, before=here[1])]
        played = played or [role.name for role in roles if self._plays(role, text)]
        # Finding its own declaration is no use of a name.
        self.names.used[used:] = [each for each in self.names.used[used:] if (each.line, each.start) != here]
        if not played:
            self.unknown.add(place)
        return frozenset((kind, *played)) if played else self.expression.role_choices[kind]

    def _plays(self, role: Role, text: str, before: int | None = None) -> bool:
        return bool(self._home(role.among, text, before)) and not self._home(role.unless, text, before)

    def _home(
        self, namespaces: tuple[Namespace, ...], text: str, before: int | None = None
    ) -> Namespace | None:
        return next((each for each in namespaces if self.names.knows(each, text, before)), None)

    def read(self) -> Values:
        stop, derivation, ambiguous = _parse(self.walker, self.engines, self.tokens)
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
