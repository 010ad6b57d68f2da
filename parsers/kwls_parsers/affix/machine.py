"""The affix finite-state machine (Watt, section 2.6), laid out for speed.

A row holds the instruction for each kind of token, and under "" the one for any other. A state's exits
hold the row that comes after each symbol. That row looks past the unit rules that do no affix work, so
those are never reduced. Which state the parser was really in is then known only with the next token,
and so a state is stacked as it is left, not as it is entered.
"""

from typing import Any, Final, TypeAlias

from kwls_parsers.affix.auxiliary import AuxiliaryGrammar
from kwls_parsers.engine import Budget
from kwls_parsers.lr.automaton import END, Symbol
from kwls_parsers.lr.tables import Action, Choice, Tables

Instruction: TypeAlias = tuple[int, Any, Any, Any]
"""An operation, the exits of each state that it leaves, its work, and the symbol that it reduces to."""

Row: TypeAlias = dict[str, Instruction]

SHIFT: Final = 0
REDUCE: Final = 1
SHIFT_REDUCE: Final = 2
SHIFT_CONSTANT: Final = 3
ACCEPT: Final = 4
SHIFT_REDUCE_EMPTY: Final = 5
REJECT: Final = 6
REDUCE_EMPTY: Final = 7
CHOOSE: Final = 8
LOOK_AHEAD: Final = 9


def build_machine(auxiliary: AuxiliaryGrammar, tables: Tables, budget: Budget) -> Row:
    """The first row."""
    return _Builder(auxiliary, tables, budget).build()


class _Builder:
    def __init__(self, auxiliary: AuxiliaryGrammar, tables: Tables, budget: Budget) -> None:
        self._rules = auxiliary.rules
        self._tables = tables
        self._budget = budget
        self._transitions = tables.automaton.transitions
        self._exits: list[dict[Symbol, Row]] = [{} for _ in self._transitions]
        self._is_skipped = [each.is_idle and len(each.rule.body) == 1 for each in self._rules]
        self._own: list[Row] = []
        self._skips: list[dict[str, list[str]]] = []
        self._shared: dict[tuple[int, ...], Row] = {}

    def build(self) -> Row:
        for state, actions in enumerate(self._tables.actions):
            own: Row = {}
            skips: dict[str, list[str]] = {}
            instructions: dict[int, Instruction] = {}
            if END not in actions:
                own[""] = (REJECT, None, None, None)
            for token, action in actions.items():
                kind = "" if token is END else token
                if isinstance(action, Choice):
                    own[kind] = self._choice(state, token, action)
                elif action < 0 and self._is_skipped[~action]:
                    skips.setdefault(self._rules[~action].rule.head, []).append(kind)
                else:
                    if action not in instructions:
                        instructions[action] = self._instruction(state, token, action)
                    own[kind] = instructions[action]
            self._own.append(own)
            self._skips.append(skips)
        for state in range(len(self._transitions)):
            self._fill_exits(state)
        return self._own[0]

    def _instruction(self, state: int, token: Symbol, move: int) -> Instruction:
        exits = self._exits[state]
        if move < 0:
            reduced = self._rules[~move]
            return (
                REDUCE if reduced.rule.body else REDUCE_EMPTY,
                exits,
                reduced.work.function,
                reduced.rule.head,
            )
        if token is END:
            return ACCEPT, None, None, None
        # A state that needs no look-ahead can reduce at once.
        after: Action | None = None if self._tables.lookaheads[move] else self._tables.actions[move].get(END)
        if isinstance(after, int) and after < 0 and not self._is_skipped[~after]:
            reduced = self._rules[~after]
            if reduced.constant and len(reduced.rule.body) == 1:
                return SHIFT_CONSTANT, exits, reduced.constant, reduced.rule.head
            if reduced.rule.body:
                return SHIFT_REDUCE, exits, reduced.work.function, reduced.rule.head
            return SHIFT_REDUCE_EMPTY, (exits, self._exits[move]), reduced.work.function, reduced.rule.head
        return SHIFT, exits, None, None

    def _choice(self, state: int, token: Symbol, choice: Choice) -> Instruction:
        rows = {move: {"": self._instruction(state, token, move)} for move in choice.moves}
        if choice.trie is not None:
            return LOOK_AHEAD, None, rows, choice
        # Where ANY lets several pass, the author's first rule wins; markers could go round for ever.
        options = []
        for move in sorted(choice.moves, reverse=True):
            reduced = self._rules[~move]
            assert reduced.guard is not None
            options.append((reduced.guard.code.function, not reduced.rule.body, rows[move]))
        return CHOOSE, None, options, None

    def _fill_exits(self, state: int) -> None:
        exits, transitions = self._exits[state], self._transitions[state]
        pending = list(transitions)
        while pending:
            symbol = pending.pop()
            target = transitions[symbol]
            skips = self._skips[target]
            if not skips:
                exits[symbol] = self._own[target]
            elif missing := [head for head in skips if head not in exits]:
                pending += (symbol, *missing)
            elif symbol not in exits:
                key = (target, *(id(exits[head]) for head in skips))
                if key not in self._shared:
                    self._shared[key] = self._merge(target, exits)
                exits[symbol] = self._shared[key]

    def _merge(self, target: int, exits: dict[Symbol, Row]) -> Row:
        row: Row = {}
        for head, kinds in self._skips[target].items():
            beyond = exits[head]
            if "" in kinds:
                row = beyond | row
            else:
                row.update((kind, beyond.get(kind) or beyond[""]) for kind in kinds)
        row |= self._own[target]
        self._budget.spend(len(row))
        return row
