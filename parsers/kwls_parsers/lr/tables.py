"""Builds the tables, doing no more than the grammar needs: LR(0), then look-ahead, then splitting."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Final, TypeAlias

from attrs import field, frozen

from kwls_parsers.engine import Budget, LimitExceeded
from kwls_parsers.grammar import Grammar
from kwls_parsers.lr.automaton import END, Automaton, Item, Symbol, build_automaton
from kwls_parsers.lr.conflicts import Conflict, Conflicts, make_example
from kwls_parsers.lr.lookahead import Explorer, Move, Trie, find_followers
from kwls_parsers.lr.splitting import Contexts, String

DEFAULT_STEPS: Final = 1_000_000


@frozen
class Guidance:
    """What a parser that is built on these tables knows beyond the grammar.

    `can_choose` says whether it has its own way to choose between reducing by two rules. `markers` gives
    the one empty rule of each symbol that it has added; a conflict names the rule that holds the marker.
    """

    can_choose: Callable[[int, int], bool] = lambda first, second: False
    markers: Mapping[str, int] = field(factory=dict)


@frozen
class Choice:
    """Moves that one token leaves open. The next tokens decide, or, without a trie, the caller does."""

    moves: tuple[Move, ...]
    trie: Trie | None


Action: TypeAlias = Move | Choice


@frozen
class Tables:
    """A token that a state has no action for ends the input: the state then acts as for END.

    A state that needs no look-ahead has its reduction under END alone.
    """

    automaton: Automaton
    actions: list[dict[Symbol, Action]]
    lookaheads: list[int]
    added_states: int

    @property
    def lookahead(self) -> int:
        return max(self.lookaheads)

    @property
    def grammar_class(self) -> str:
        return f"{'LALR' if self.lookahead and not self.added_states else 'LR'}({self.lookahead})"


def build_tables(
    grammar: Grammar, max_lookahead: int, budget: Budget, guidance: Guidance | None = None
) -> Tables:
    if max_lookahead < 0:
        raise ValueError(f"max_lookahead is {max_lookahead}, but it can't be negative")
    guidance = guidance or Guidance()
    unsplit = build_automaton(grammar, budget)
    draft = _Draft(unsplit, max_lookahead, budget, guidance)
    while clash := next(draft.clashes(), None):
        draft = _Draft(draft.separate(*clash), max_lookahead, budget, guidance)
    added_states = len(draft.automaton.kernels) - len(unsplit.kernels)
    if draft.doubtful:
        contexts = Contexts(draft.automaton, draft.doubtful, budget, guidance.markers)
        for _ in contexts.explore():
            pass
        draft = _Draft(contexts.split(), max_lookahead, budget, guidance)
        remaining = list(draft.clashes())
        assert not remaining, "splitting only takes look-ahead away"
    return Tables(draft.automaton, draft.actions, draft.lookaheads, added_states)


class _Draft:
    """The LALR tables of one automaton. They are complete once `clashes` has found nothing."""

    def __init__(self, automaton: Automaton, limit: int, budget: Budget, guidance: Guidance) -> None:
        self.automaton = automaton
        self._limit = limit
        self._budget = budget
        self._guidance = guidance
        self.actions: list[dict[Symbol, Action]] = [dict(row) for row in automaton.shifts]
        self.lookaheads = [0] * len(self.actions)
        # Where the input may end at a token that the grammar knows, LALR could reduce on that token in
        # vain, and spoil a complete sentence. Those states must know exactly whether the token can follow.
        self.doubtful: dict[int, list[String]] = defaultdict(list)
        self._open: dict[tuple[int, Symbol], tuple[Move, ...]] = {}

        followers = find_followers(automaton, budget)
        for state, row in enumerate(self.actions):
            if state not in followers:
                row.update((END, ~rule) for rule in automaton.reductions[state])
                continue
            self.lookaheads[state] = 1
            cells: dict[Symbol, tuple[Move, ...]] = {
                key: (to,) for key, to in automaton.shifts[state].items()
            }
            for rule, (possible, _) in followers[state].items():
                for token, bit in automaton.terminals.items():
                    if possible & bit:
                        cells[token] = (*cells.get(token, ()), ~rule)
            budget.spend(len(automaton.terminals))
            for token, moves in cells.items():
                row[token] = moves[0]
                if len(moves) > 1:
                    self._open[state, token] = moves
                bit = automaton.terminals[token]
                if moves != cells.get(END, moves) and not any(
                    move >= 0 or followers[state][~move].certain & bit for move in moves
                ):
                    self.doubtful[state].append((token,))

    def clashes(self) -> Iterator[tuple[int, String]]:
        """For each cell that look-ahead doesn't settle, its state and one string that leaves a choice."""
        if not self._limit:
            yield from ((state, ()) for state, needed in enumerate(self.lookaheads) if needed)
            return
        explorer = Explorer(self.automaton, self._budget)
        for (state, token), moves in self._open.items():
            if all(self._can_choose(*pair) for pair in combinations(moves, 2)):
                self.actions[state][token] = Choice(moves, None)
                continue
            trie: Trie = {}
            if string := next(explorer.clashes(state, token, moves, self._limit, trie), None):
                yield state, string
            self.actions[state][token] = Choice(moves, trie)
            self.lookaheads[state] = max(self.lookaheads[state], 1 + _depth(trie))

    def _can_choose(self, first: Move, second: Move) -> bool:
        return max(first, second) < 0 and self._guidance.can_choose(~first, ~second)

    def _witnesses(self, contexts: Contexts) -> Iterator[tuple[int, tuple[Item, Item]]]:
        for context, moves in contexts.explore():
            for first, second in combinations(sorted(moves), 2):
                if not self._can_choose(first, second):
                    yield context, (moves[first], moves[second])

    def separate(self, state: int, string: String) -> Automaton:
        """Split states so that the shortest possible start of `string` settles the move in `state`."""
        best = None
        for length in range(len(string), 0, -1):
            contexts = Contexts(
                self.automaton, {state: [string[:length]]}, self._budget, self._guidance.markers
            )
            if next(self._witnesses(contexts), None):
                break
            best = contexts
        if best is None:
            raise Conflicts(self._limit, partial(self._examples, state, string))
        return best.split()

    def _examples(self, state: int, string: String) -> list[Conflict]:
        self._budget = Budget(DEFAULT_STEPS)
        examples = list(self._explain(string, [state]))
        # One example is certain. The others are worth only so much work.
        with suppress(LimitExceeded):
            states: dict[String, list[int]] = defaultdict(list)
            for other, clash in self.clashes():
                states[clash].append(other)
            for clash, others in states.items():
                examples += self._explain(clash, others)
        return examples

    def _explain(self, string: String, states: list[int]) -> Iterator[Conflict]:
        contexts = Contexts(
            self.automaton, {state: [string] for state in states}, self._budget, self._guidance.markers
        )
        seen = set()
        for context, items in self._witnesses(contexts):
            if items not in seen:
                seen.add(items)
                yield make_example(self.automaton, contexts.path(context), string, items, self._budget)
                if len(states) == 1:
                    return


def _depth(trie: Trie) -> int:
    depth, layer = 0, [trie]
    while layer:
        depth += 1
        layer = [branch for each in layer for branch in each.values() if isinstance(branch, dict)]
    return depth
