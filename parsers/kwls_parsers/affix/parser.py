"""The AF-LR(k) parsing algorithm (Watt, sections 2.6, 2.7 and 2.9)."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Final

from attrs import evolve

from kwls_parsers.affix.auxiliary import AuxiliaryGrammar
from kwls_parsers.affix.grammar import AffixGrammar, Failure
from kwls_parsers.affix.machine import (
    ACCEPT,
    CHOOSE,
    REDUCE,
    REDUCE_EMPTY,
    REJECT,
    SHIFT,
    SHIFT_CONSTANT,
    SHIFT_REDUCE,
    SHIFT_REDUCE_EMPTY,
    build_machine,
)
from kwls_parsers.affix.values import Value
from kwls_parsers.affix.wellformed import require_runnable
from kwls_parsers.engine import Budget, LimitExceeded
from kwls_parsers.lr.automaton import END
from kwls_parsers.lr.conflicts import Conflict, Conflicts, Interpretation
from kwls_parsers.lr.description import describe
from kwls_parsers.lr.recognition import advance, look_ahead, recognise
from kwls_parsers.lr.tables import DEFAULT_STEPS, Guidance, Tables, build_tables

IDLE_LIMIT: Final = 200_000
"""The most empty rules between two tokens. With them alone an affix grammar can compute anything."""


class AffixParser:
    """Parses and works out the affixes in one pass. Raises `Conflicts` for a grammar outside its class.

    Where look-ahead leaves a choice, the affixes may make it, unless `multi_predicate` is off.
    """

    def __init__(
        self,
        grammar: AffixGrammar,
        max_lookahead: int = 3,
        budget: Budget | None = None,
        *,
        multi_predicate: bool = True,
    ) -> None:
        require_runnable(grammar)
        self.grammar = grammar
        budget = budget or Budget(DEFAULT_STEPS)
        self._auxiliary, self._tables = _build(grammar, max_lookahead, budget, multi_predicate)
        self._inherited = self._auxiliary.inherited
        self._first_row = build_machine(self._auxiliary, self._tables, budget)

    @property
    def is_affix_directed(self) -> bool:
        """Whether there are multi-predicate states, so that the affixes have a say in the tree."""
        return self._auxiliary.directed

    def describe(self) -> str:
        """The tables of the head grammar."""
        return f"AF-{describe(self._tables)}"

    def read(
        self,
        kinds: Sequence[str],
        texts: Sequence[str],
        start: int = 0,
        inherited: tuple[Value, ...] = (),
        host: object = None,
    ) -> tuple[int, tuple[Any, ...] | None, list[Failure]]:
        """Where the expression stops, its derived affixes, and its failures. `kinds` must end with "".

        If the tokens before the stop are no sentence, the affixes are None and there are no failures,
        but predicates may have been called.
        """
        if len(inherited) != self._inherited:
            raise self._auxiliary.wrong_inherited(inherited)
        tokens: Sequence[str] | Mapping[int, str] = kinds
        affixes = [*inherited]
        failures: list[Failure] = []
        stack: Any = None
        row = self._first_row
        index = start
        kind = tokens[index]
        idle_at = idle = stop = -1
        while True:
            operation, exits, work, head = row.get(kind) or row[""]
            if operation == SHIFT:
                stack = (exits, index, stack)
                row = exits[kind]
                index += 1
                kind = tokens[index]
            elif operation == REDUCE:
                stack = work(affixes, stack, index, texts, host, failures)
                row = stack[0][head]
            elif operation == SHIFT_REDUCE:
                stack = work(affixes, (exits, index, stack), index := index + 1, texts, host, failures)
                row = stack[0][head]
                kind = tokens[index]
            elif operation == SHIFT_CONSTANT:
                stack = (exits, index, stack)
                affixes.append(work)
                row = exits[head]
                index += 1
                kind = tokens[index]
            elif operation == ACCEPT:
                return index, tuple(affixes[len(inherited) :] if inherited else affixes), failures
            elif operation == SHIFT_REDUCE_EMPTY:
                stack = (exits[0], index, stack)
                index += 1
                stack = work(affixes, (exits[1], index, stack), index, texts, host, failures)
                row = stack[0][head]
                kind = tokens[index]
            elif operation == REJECT:
                return index, None, []
            else:
                idle = idle + 1 if index == idle_at else 0
                idle_at = index
                if idle > IDLE_LIMIT:
                    raise LimitExceeded
                if operation == REDUCE_EMPTY:
                    stack = work(affixes, (exits, index, stack), index, texts, host, failures)
                    row = exits[head]
                elif operation == CHOOSE:
                    for passes, is_empty, row in work:  # noqa: B007
                        if passes(
                            affixes, (None, index, stack) if is_empty else stack, index, texts, host, None
                        ):
                            break
                    else:
                        row = work[0][2]
                elif stop < 0:
                    # Looking ahead could run past the end, and a predicate can't be called back.
                    stop, is_sentence = self._recognise(kinds, start)
                    if not is_sentence:
                        return stop, None, []
                    tokens = {**{each: kinds[each] for each in range(index, stop)}, stop: ""}
                    kind = tokens[index]
                else:
                    row = work[look_ahead(head, tokens, index, stop)]

    def _recognise(self, kinds: Sequence[str], start: int) -> tuple[int, bool]:
        budget = Budget(IDLE_LIMIT + len(kinds) * len(self._tables.actions) * self._tables.lookahead)
        stop, stacks = recognise(self._tables, kinds, start, budget)
        return stop, bool(advance(self._tables, stacks, END, budget))


def _build(
    grammar: AffixGrammar, max_lookahead: int, budget: Budget, multi_predicate: bool
) -> tuple[AuxiliaryGrammar, Tables]:
    def tables_of(auxiliary: AuxiliaryGrammar, limit: int) -> Tables:
        guidance = Guidance(auxiliary.can_choose, auxiliary.markers)
        return build_tables(auxiliary.head_grammar, limit, budget, guidance)

    affix_free = AuxiliaryGrammar(grammar)
    try:
        return affix_free, tables_of(affix_free, max_lookahead)
    except Conflicts as conflicts:
        refusal = Conflicts(max_lookahead, partial(_in_skeleton, conflicts, affix_free))
    if multi_predicate:
        directed = AuxiliaryGrammar(grammar, directed=True)
        try:
            return directed, tables_of(directed, min(max_lookahead, 1))
        except (Conflicts, LimitExceeded):
            pass
    raise refusal


def _in_skeleton(conflicts: Conflicts, auxiliary: AuxiliaryGrammar) -> Iterator[Conflict]:
    def unmarked(reading: Interpretation) -> Interpretation:
        read = () if reading.rule is None else auxiliary.rules[reading.rule].rule.body[: reading.dot]
        return evolve(reading, dot=reading.dot - sum(symbol in auxiliary.markers for symbol in read))

    for conflict in conflicts.conflicts:
        first, second = map(unmarked, conflict.readings)
        yield evolve(conflict, readings=(first, second))
