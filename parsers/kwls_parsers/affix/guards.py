"""Decides whether a multi-predicate state is deterministic (Watt, sections 2.9 and 4.4)."""

from collections.abc import Sequence
from typing import TypeAlias

from attrs import frozen

from kwls_parsers.affix.code import Code, Layout
from kwls_parsers.affix.grammar import AffixGrammar
from kwls_parsers.affix.plain import Analyse, Match, Step, Use

Place: TypeAlias = tuple[str | int, ...]
"""Where a value comes from, counted from the top of the stacks, and the way to one of its parts."""


@frozen
class Guard:
    """The tests that must pass for a move to be made, and what is known of the stacks if they do."""

    code: Code
    forms: dict[Place, tuple[str, int]]
    equal: set[frozenset[Place]]
    unequal: set[frozenset[Place]]

    def excludes(self, other: "Guard") -> bool:
        return (
            any(other.forms.get(place, form) != form for place, form in self.forms.items())
            or not self.equal.isdisjoint(other.unequal)
            or not self.unequal.isdisjoint(other.equal)
        )


def make_guard(
    grammar: AffixGrammar, layout: Layout, steps: Sequence[Step], tests: Sequence[Step], code: Code
) -> Guard:
    places: dict[str, Place] = {name: ("affix", layout.height - slot) for name, slot in layout.slots.items()}
    for step in steps:
        if isinstance(step, Match):
            for test in step.tests:
                if isinstance(test, Analyse):
                    places |= _parts(places[test.whole], test.parts)
        elif isinstance(step, Use) and step.symbol in grammar.terminals:
            places |= _parts(("token", layout.symbols - layout.frames[step.position]), step.derived)
        elif isinstance(step, Use) and step.position in layout.outcomes:
            places |= _parts(("affix", layout.height - layout.outcomes[step.position]), step.derived)

    guard = Guard(code, {}, set(), set())
    for step in tests:
        if isinstance(step, Use) and all(name in places for name in step.inherited):
            guard.unequal.add(frozenset(places[name] for name in step.inherited))
        for test in step.tests if isinstance(step, Match) else ():
            if isinstance(test, Analyse):
                guard.forms[places[test.whole]] = (test.name, len(test.parts))
            else:
                guard.equal.add(frozenset((places[test.new], places[test.old])))
    return guard


def _parts(whole: Place, names: Sequence[str]) -> dict[str, Place]:
    return {name: (*whole, offset) for offset, name in enumerate(names)}
