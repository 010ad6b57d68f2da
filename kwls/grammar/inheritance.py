"""Threads inherited affixes from the rules that set them, through all between, to those that read them.

What no rule of a class sets stays a call to the checker, which knows the statements round the hole.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from kwls.grammar.names import Namespace
from kwls.grammar.operations import Given, Passing, Performed, inherited_variables
from kwls_parsers.affix import AffixRule, Call, Term


class Threaded(NamedTuple):
    """`needs` has the inherited affixes of each nonterminal. They come before its other affixes."""

    rules: list[AffixRule]
    needs: dict[str, list[Namespace]]


def with_inherited(rules: Sequence[AffixRule], meanings: Mapping[str, Any]) -> Threaded:
    used = (meanings.get(call.symbol) for rule in rules for call in rule.body)
    kinds = {each.kind for each in used if isinstance(each, Passing)}
    needs: dict[str, list[Namespace]] = {}
    while kinds:
        size = sum(map(len, needs.values()))
        threaded = [_thread(rule, meanings, kinds, needs) for rule in rules]
        if sum(map(len, needs.values())) == size:
            return Threaded(threaded, needs)
    return Threaded([*rules], needs)


def _thread(
    rule: AffixRule, meanings: Mapping[str, Any], kinds: set[Namespace], needs: dict[str, list[Namespace]]
) -> AffixRule:
    """Adds to the needs of its head. The rule that it gives is right once no needs grow any more."""
    own = needs.setdefault(rule.head.symbol, [])

    def inherit(kind: Namespace) -> tuple[Term, ...]:
        if kind not in own:
            own.append(kind)
        return inherited_variables(kind)

    body: list[Call] = []
    passed: dict[Namespace, tuple[Term, ...]] = {}
    for call in rule.body:
        match meanings.get(call.symbol):
            case Passing(kind):
                passed[kind] = call.args
            case Performed(Given(kind)) if kind in kinds:
                inherit(kind)
            case None if call.symbol in needs:
                given = (passed[kind] if kind in passed else inherit(kind) for kind in [*needs[call.symbol]])
                body.append(Call(call.symbol, (*(term for terms in given for term in terms), *call.args)))
                passed = {}
            case _:
                body.append(call)
    inherited = (variable for kind in own for variable in inherited_variables(kind))
    return AffixRule(Call(rule.head.symbol, (*inherited, *rule.head.args)), tuple(body))
