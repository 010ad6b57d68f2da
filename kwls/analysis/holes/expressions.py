"""Hands the expression in a hole to its engine."""

from typing import TYPE_CHECKING, Any

from attrs import evolve

from kwls.analysis.checking.evaluation import Declaring, Values, evaluate, report_failures, unknown_affixes
from kwls.analysis.holes.budgets import note_latent_ambiguity, parse
from kwls.analysis.holes.roles import read_by_roles
from kwls.analysis.messages.ambiguity import ambiguity_problem
from kwls.grammar.engines import Engines

if TYPE_CHECKING:
    from kwls.analysis.statements.parser import LineWalker


def read_expression(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
    """Move the walker as far as the expression can go. Gives its affixes, or None if it is incomplete.

    Raises LimitExceeded.
    """
    names, start, texts = walker.names, walker.position, walker.tokens.texts
    if engines.parser is None:
        return (
            read_by_roles(walker, engines, kinds)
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
        return report_failures(
            names, engines.expression, [evolve(each, rule=origins[each.rule]) for each in failures]
        )
    return values


def _read(walker: "LineWalker", engines: Engines, kinds: list[str]) -> Values | None:
    start = walker.position
    walker.position, derivation, ambiguous = parse(walker, engines, kinds, start)
    if derivation is None:
        note_latent_ambiguity(walker, engines, kinds[start : walker.position], start)
        return None
    if not ambiguous:
        return evaluate(walker.names, engines, derivation, start, walker.names)
    walker.names.problems.append(
        ambiguity_problem(engines, walker.tokens, kinds[start : walker.position], start)
    )
    evaluate(walker.names, engines, derivation, start, Declaring(walker.names), quietly=True)
    return unknown_affixes(engines.expression)
