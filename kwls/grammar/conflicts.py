"""Puts what the engines find wrong with a class of expression into its author's words."""

from collections.abc import Iterable, Sequence

from kwls.grammar.engines import Engines
from kwls.grammar.expressions import HELPER, Alternative, ExpressionClass
from kwls.grammar.lexing.tokens import literal_text
from kwls.text.wording import shorten
from kwls_parsers.constraints import original_name
from kwls_parsers.lr import Conflict, Interpretation

POINT = "•"
_LONGEST_TEXT = 80


def spell(expression: ExpressionClass, terminal: str) -> str:
    """A literal as it is typed, and a token by its name."""
    if (text := literal_text(terminal)) is not None:
        return text
    name, _, piece = terminal.partition(".")
    token = expression.vocabulary.tokens.get(name)
    if not (piece and token and token.quoting and token.interpolation):
        return terminal
    quote = token.quoting.quotes[0]
    before = quote if piece == "head" else token.interpolation.closer
    return before + (quote if piece == "tail" else token.interpolation.opener)


def spell_text(expression: ExpressionClass, terminals: Iterable[str]) -> str:
    return shorten(" ".join(spell(expression, terminal) for terminal in terminals), _LONGEST_TEXT)


def written_rule(engines: Engines, reading: Interpretation) -> Alternative | None:
    """None where the reading is that the expression, or an operand in it, is complete."""
    assert engines.plain is not None
    origin = None if reading.rule is None else engines.plain.origins[reading.rule]
    return None if origin is None else engines.expression.alternatives[origin]


def describe_conflict(engines: Engines, conflict: Conflict) -> str:
    """A short input, and the two ways in which the author's rules can go on at one point of it."""
    before, after = conflict.tokens[: conflict.point], conflict.tokens[conflict.point :]
    text = [
        spell_text(engines.expression, before),
        POINT,
        spell_text(engines.expression, after),
        "" if conflict.complete else "...",
    ]
    first, second = (_describe_reading(engines, each, before[each.start :]) for each in conflict.readings)
    return f"at the {POINT} in `{' '.join(filter(None, text))}`, either {first}, or {second}"


def _describe_reading(engines: Engines, reading: Interpretation, tokens: Sequence[str]) -> str:
    assert engines.plain is not None
    if reading.rule is None:
        return f"the whole {engines.expression.name.partition(HELPER)[0]} ends"
    rule, written = engines.plain.grammar.rules[reading.rule], written_rule(engines, reading)
    text = f"`{spell_text(engines.expression, tokens)}`" if tokens else "an empty text"
    head = original_name(rule.head)
    if written is None:
        return f"{text} is a whole {head.partition(HELPER)[0]}"
    name = f"{head.partition(HELPER)[0]}'s rule `{shorten(written.text, _LONGEST_TEXT)}`"
    if reading.dot < len(rule.body):
        return f"{name} goes on after {text}" if tokens else f"{name} begins"
    return f"{text} ends a part of {name}" if HELPER in head else f"{text} is all of {name}"
