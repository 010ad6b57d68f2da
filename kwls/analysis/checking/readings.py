"""Checks an expression that one of the general engines has parsed."""

from collections.abc import Iterator

from kwls.analysis.checking.evaluation import Using, Values, declare_only, evaluate, unknown_affixes
from kwls.analysis.messages.ambiguity import ambiguity_problem, latent_ambiguity
from kwls.analysis.messages.expectations import complaint, describe_terminals
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.syntax import Cast, Derived
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.engines import Engines
from kwls.grammar.names import Namespace
from kwls.text.wording import either, shorten


class ExpressionCheck:
    """For the tokens from `start` on, which the class sees as `kinds`.

    It is not `is_trusted` after a syntax error, where costly work would only be thrown away.
    """

    def __init__(
        self, names: Resolver, engines: Engines, kinds: list[str], start: int, *, is_trusted: bool
    ) -> None:
        self._names = names
        self._engines = engines
        self._expression = engines.expression
        self._kinds = kinds
        self._start = start
        self._is_trusted = is_trusted

    def of_derived(self, reading: Derived) -> Values | None:
        """Its affixes, or None if it is incomplete."""
        names, engines, start = self._names, self._engines, self._start
        if reading.derivation is None:
            self._report_latent_ambiguity()
            return None
        if not reading.is_ambiguous:
            return evaluate(names, engines, reading.derivation, start, names)
        names.problems.append(ambiguity_problem(engines, names.tokens, self._kinds, start))
        declare_only(names, engines, reading.derivation, start)
        return unknown_affixes(self._expression)

    def of_cast(self, cast: Cast) -> Values:
        names, engines, start = self._names, self._engines, self._start
        if cast.derivation is None:
            self._report_misfit(cast)
            self._report_latent_ambiguity()
        elif not self._resolve_roles(cast):
            self._report_latent_ambiguity()
        elif cast.is_ambiguous:
            names.problems.append(ambiguity_problem(engines, names.tokens, cast.tokens, start))
        else:
            return evaluate(names, engines, cast.derivation, start, Using(names))
        return unknown_affixes(self._expression)

    def _report_latent_ambiguity(self) -> None:
        if self._is_trusted and self._engines.may_be_ambiguous:
            loose = self._expression.with_any_role(self._kinds)
            problem = latent_ambiguity(self._engines, self._names.tokens, loose, self._start)
            self._names.problems += [problem] if problem else []

    def _resolve_roles(self, cast: Cast) -> bool:
        """Tie each name to its declaration. False if some have none."""
        if not cast.unknown:
            self._names.refer_all(self._uses(cast))
            return True
        resolved = True
        for namespace, text, index in self._uses(cast):
            self._names.use(namespace, text, index)
            resolved &= index - self._start not in cast.unknown
        return resolved

    def _uses(self, cast: Cast) -> Iterator[tuple[Namespace, str, int]]:
        """Each token that plays a role, with the first of the role's kinds of name that has it."""
        assert cast.derivation is not None
        names, roles = self._names, self._expression.vocabulary.roles
        for index, terminal in enumerate(self._engines.terminals(cast.derivation), self._start):
            if terminal in roles:
                among, text = roles[terminal].among, names.tokens.texts[index]
                yield next((each for each in among if names.knows(each, text)), among[0]), text, index

    def _report_misfit(self, cast: Cast) -> None:
        names, stop, roles = self._names, cast.length, self._expression.vocabulary.roles
        texts, index = names.tokens.texts[self._start : self._start + len(cast.tokens)], self._start + stop
        suspects = (
            text for text, token in zip(texts, cast.tokens, strict=True) if not isinstance(token, str)
        )
        if any(map(names.is_doubtful, suspects)):
            return
        if (unknown := min(cast.unknown, default=stop + 1)) <= stop:
            role = next(role for role in self._expression.roles if role.name in cast.tokens[unknown])
            names.report_undefined(role.among[0], texts[unknown], self._start + unknown)
        elif stop < len(texts) and not isinstance(cast.tokens[stop], str) and cast.expected & roles.keys():
            wanted = either(
                each.called for name in roles if name in cast.expected for each in roles[name].among[:1]
            )
            message = f"{shorten(texts[stop])} is not {wanted}"
            names.problems.append(Problem(*names.tokens.span(index, index + 1), "undefined-name", message))
        else:
            language = names.file.language
            expected = describe_terminals(language, self._expression, cast.expected)
            names.problems.append(complaint(language, names.tokens, index, expected))
