"""The auxiliary grammar and its head grammar (Watt, sections 2.3 to 2.5, by the algorithm of 2.10).

A marker is a copy symbol merged with the predicates before it, as in section 4.6. Of the three
optimisations, the first leaves a marker out when the affixes are on top of the stack already. The second
and third fall out of the code: it names only the stack slots that it reads, and equal code is one marker.
"""

from collections.abc import Hashable, Sequence
from functools import cached_property

from attrs import frozen

from kwls_parsers.affix.code import Code, Layout, Writer
from kwls_parsers.affix.grammar import AffixGrammar, Form, Inherited, variables
from kwls_parsers.affix.guards import Guard, make_guard
from kwls_parsers.affix.plain import Match, Step, Synthesise, Use, convert_rule
from kwls_parsers.affix.predicates import UNEQUAL
from kwls_parsers.affix.values import Affix, affix
from kwls_parsers.grammar import Grammar, Rule


@frozen
class AuxiliaryRule:
    """A rule of the head grammar with its work on the affix stack.

    `is_idle` says that there is no such work, and `constant` that it is only to stack that one affix.
    """

    rule: Rule
    work: Code
    guard: Guard | None = None
    is_idle: bool = False
    constant: Affix | None = None


class AuxiliaryGrammar:
    """The author's rules keep their indices, and the markers' empty rules follow.

    Tests wait for the end of their rule, where they cause no conflict. In a `directed` grammar they also
    guard the next move, as early as they can be made, so that a multi-predicate state can choose by them.
    """

    def __init__(self, source: AffixGrammar, directed: bool = False) -> None:
        self.source = source
        self.directed = directed
        self._markers: dict[tuple[Code, Code | None], AuxiliaryRule] = {}
        rules = [_Builder(self, index).build() for index in range(len(source.rules))]
        self.rules = [*rules, *self._markers.values()]
        self.markers = {each.rule.head: index for index, each in enumerate(self.rules) if index >= len(rules)}
        self.head_grammar = Grammar(tuple(each.rule for each in self.rules), source.start, source.terminals)
        self.inherited = sum(isinstance(each, Inherited) for each in source.signatures.get(source.start, ()))

    @cached_property
    def _symbols(self) -> set[str]:
        symbols = {symbol for rule in self.source.skeleton.rules for symbol in (rule.head, *rule.body)}
        return {self.source.start, *self.source.terminals, *symbols}

    def marker(self, work: Code, guard: Guard | None) -> str:
        key = (work, guard.code if guard else None)
        if key not in self._markers:
            name = f"<marker-{len(self._markers) + 1}>"
            while name in self._symbols:
                name += "'"
            self._markers[key] = AuxiliaryRule(Rule(name, ()), work, guard)
        return self._markers[key].rule.head

    def can_choose(self, first: int, second: int) -> bool:
        one, other = self.rules[first].guard, self.rules[second].guard
        return one is not None and other is not None and one.excludes(other)

    def wrong_inherited(self, given: Sequence[object]) -> ValueError:
        return ValueError(f"{self.source.start} has {self.inherited} inherited affixes, not {len(given)}")


class _Builder:
    def __init__(self, auxiliary: AuxiliaryGrammar, index: int) -> None:
        self._auxiliary = auxiliary
        self._grammar = auxiliary.source
        self._index = index
        self._plain = convert_rule(self._grammar, self._grammar.rules[index], simplify=False)
        self._layout = Layout(self._plain.head.inherited, 0)
        self._symbols: list[str] = []
        self._steps: list[Step] = []
        # Equal numbers are equal values. A variable that a test may have changed gets a new one.
        self._numbers: dict[Hashable, int] = {}
        self._values: dict[str, int] = {}
        self._tail: list[int | None] = []
        self._uncalled: list[Use] = []
        self._untested: list[Step] = []

    def build(self) -> AuxiliaryRule:
        head, predicates = self._plain.head, self._grammar.predicates
        self._receive(head.inherited)
        has_tests = False
        for step in self._plain.steps:
            if isinstance(step, Synthesise):
                self._values[step.whole] = self._number((step.name, *self._current(step.parts)))
            elif isinstance(step, Use) and step.symbol not in predicates:
                self._read(step)
            else:
                has_tests = True
                self._test(step)
            self._steps.append(step)

        stacked = self._tail[len(head.inherited) :]
        derived = self._current(head.derived)
        in_place = 0
        while in_place < min(len(stacked), len(derived)) and stacked[in_place] == derived[in_place]:
            in_place += 1
        frames = max(len(self._symbols), 1)
        work = self._writer(frames).reduction(self._index, head.derived, in_place)
        constant = None
        match self._grammar.split(self._grammar.rules[self._index].head)[1]:
            case [Form(name, ())] if not has_tests and not stacked:
                constant = affix(name)
        is_idle = not has_tests and stacked == derived
        return AuxiliaryRule(
            Rule(head.symbol, tuple(self._symbols)), work, self._guard(frames), is_idle, constant
        )

    def _test(self, step: Match | Use) -> None:
        if isinstance(step, Use) and self._grammar.predicates[step.symbol] is not UNEQUAL:
            self._uncalled.append(step)
        elif self._auxiliary.directed:
            # A guard is run before its move is chosen, so it can't be the one to call the host.
            if self._uncalled:
                self._mark(())
            self._untested.append(step)
        self._renew(variables(step.term) if isinstance(step, Match) else (*step.derived, *step.blamed))

    def _read(self, use: Use) -> None:
        is_terminal = use.symbol in self._grammar.terminals
        needs_copy = self._needs_copy(use.inherited)
        # The host hears of this rule's predicates before those of later children, but a terminal has none.
        predicates = self._grammar.predicates
        must_call = not is_terminal and not all(predicates[each.symbol].may_wait for each in self._uncalled)
        # Tests move behind a left-recursive symbol (section 2.8), or the parser could never get past them.
        must_test = self._untested and (
            self._symbols or not self._grammar.is_left_recursive(self._grammar.rules[self._index])
        )
        if needs_copy or must_call or must_test:
            self._mark(use.inherited if needs_copy or self._uncalled else ())
        self._layout.frames[use.position] = len(self._symbols)
        self._append(use.symbol)
        if is_terminal:
            self._renew(use.derived)
        else:
            self._receive(use.derived)

    def _needs_copy(self, inherited: Sequence[str]) -> bool:
        return bool(inherited) and self._tail[-len(inherited) :] != self._current(inherited)

    def _mark(self, copied: Sequence[str]) -> None:
        frames = len(self._symbols) + 1
        work = self._writer(frames).copy(self._uncalled, copied)
        self._append(self._auxiliary.marker(work, self._guard(frames)))
        for use in self._uncalled:
            self._layout.outcomes[use.position] = len(self._tail)
            self._tail.append(None)
        self._tail += self._current(copied)
        self._layout.height = len(self._tail)
        self._uncalled, self._untested = [], []

    def _guard(self, frames: int) -> Guard | None:
        if not self._untested:
            return None
        code = self._writer(frames).guard(self._untested)
        return make_guard(self._grammar, self._layout, self._steps, self._untested, code)

    def _writer(self, frames: int) -> Writer:
        return Writer(self._grammar, self._layout, self._steps, frames)

    def _append(self, symbol: str) -> None:
        self._symbols.append(symbol)
        self._layout.symbols += 1

    def _receive(self, names: Sequence[str]) -> None:
        self._renew(names)
        self._layout.slots.update((name, slot) for slot, name in enumerate(names, len(self._tail)))
        self._tail += self._current(names)
        self._layout.height = len(self._tail)

    def _renew(self, names: Sequence[str]) -> None:
        for name in names:
            self._values[name] = self._number(len(self._numbers))

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _current(self, names: Sequence[str]) -> list[int]:
        return [self._values[name] for name in names]
