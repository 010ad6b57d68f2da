"""Reads an expression whose shape depends on what its names were declared as."""

from typing import TYPE_CHECKING

from attrs import evolve

from kwls.analysis.checking.evaluation import Declaring, Using, Values, evaluate, unknown_affixes
from kwls.analysis.holes.budgets import note_latent_ambiguity, parse
from kwls.analysis.messages.ambiguity import ambiguity_problem
from kwls.analysis.messages.expectations import complaint, describe_terminals
from kwls.analysis.model.problems import Problem
from kwls.grammar.engines import Engines
from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.names import Action, Namespace, Role, Verb
from kwls.text.wording import either, shorten
from kwls_parsers import Derivation, Token

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker

_LONG_EXPRESSION = 40


def read_by_roles(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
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
    length, derivation, _ = parse(walker, engines, expression.with_any_role(kinds[start:end]))
    walker.position += length
    if derivation is None:
        note_latent_ambiguity(walker, engines, kinds[start : walker.position], start)
        return None
    if any(map(_declares, expression.meanings)):
        evaluate(names, engines, derivation, start, Declaring(names), quietly=True)
    if not walker.resolves_names:
        return unknown_affixes(expression)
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
    length, derivation, _ = parse(walker, engines, tokens)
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
        stop, derivation, ambiguous = parse(self.walker, self.engines, self.tokens)
        self.walker.note_roles(self.tokens, self.start)
        if derivation is None or stop < len(self.tokens):
            self._report_stop(stop)
            note_latent_ambiguity(self.walker, self.engines, self.kinds, self.start)
        elif not self._resolve(derivation):
            note_latent_ambiguity(self.walker, self.engines, self.kinds, self.start)
        elif ambiguous:
            self.names.problems.append(
                ambiguity_problem(self.engines, self.walker.tokens, self.tokens, self.start)
            )
        else:
            return evaluate(self.names, self.engines, derivation, self.start, Using(self.names))
        return unknown_affixes(self.expression)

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
