"""The analyser's table: what each terminal does, given the last unfinished mark and the operand since.

Nagao's table compares two characteristic symbols and ignores what lies between them, so it accepts too much.
This one also looks at the kind of the operand, and thereby refuses a token as soon as the grammar does.
"""

import sys
from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias, cast

from kwls_parsers.derivation import Derivation
from kwls_parsers.engine import Budget, UnsuitableGrammar
from kwls_parsers.grammar import Grammar
from kwls_parsers.precedence.characteristic import Mark, marks, shapes
from kwls_parsers.precedence.matrices import Matrices

Row: TypeAlias = dict[str | int | None, Any]
"""A terminal gives (rules to put out, whether to push the row's frame, next row).

None gives the way to finish the innermost rule, if there is one: (rules to put out, its head, exceptions).
It is right at the end of a sentence, and before any terminal for which no exception is made.
"""

FRAME = 0
"""The key under which a row holds its frame."""

Frame: TypeAlias = dict[str | None, Row]
"""The rows after one mark, by the kind of the operand that has come since. None stands for no operand."""

_Item: TypeAlias = tuple[int, int]
"""A rule, and how many of its symbols have been read."""

_Moves: TypeAlias = dict[str, tuple[Derivation, tuple[_Item, ...]]]

_WHOLE = -1
"""In place of a rule: the sentence as a whole, whose one operand is the start symbol."""

_FRAMES_PER_SYMBOL = 8
_COPIES_PER_STEP = 16


class Ending(NamedTuple):
    """A rule to finish before one of `followers`. Among those, None is the end of the sentence."""

    output: Derivation
    head: str
    followers: frozenset[str | None]


class _Opening(NamedTuple):
    """The rules that can begin at some place, in the form in which many rows share them."""

    moves: _Moves
    pushes: Row
    wholes: list[tuple[str, Derivation, str]]
    """Rules that end where they are recognised, and so need no stack: (terminal, rules to put out, head)."""


class Tables:
    """An analysis begins in the row `first` with `bottom` on the stack. A sentence ends in `accepted`."""

    def __init__(self, grammar: Grammar, budget: Budget | None = None) -> None:
        self._grammar = grammar
        self._budget = budget or Budget(sys.maxsize)
        self._shapes = shapes(grammar)
        self._require_operator_form()
        self.matrices = Matrices(grammar)
        self._units: dict[str, list[int]] = defaultdict(list)
        self._openers: dict[str, list[int]] = defaultdict(list)
        for index, shape in self._shapes.items():
            is_unit = len(shape) == 1 and isinstance(shape[0], str)
            (self._units if is_unit else self._openers)[grammar.rules[index].head].append(index)
        self._shapes[_WHOLE] = (grammar.start,)
        self._frame_limit = _FRAMES_PER_SYMBOL * sum(len(marks(shape)) for shape in self._shapes.values())
        self._chains: dict[str, dict[str, Derivation]] = {}
        self._openings: dict[tuple[str, ...], dict[str | None, _Opening]] = {}
        self._followers: dict[str, frozenset[str | None]] = {}
        self._frames: dict[tuple[_Item, ...], Frame] = {}
        self._unfilled: list[tuple[_Item, ...]] = []

        self.accepted: Row = {}
        self.bottom: Frame = {None: self.accepted}
        self.first = self._frame(((_WHOLE, 0),))[None]
        while self._unfilled:
            self._fill(self._unfilled.pop())

    def _require_operator_form(self) -> None:
        for index, shape in self._shapes.items():
            rule = self._grammar.rules[index]
            if not shape:
                raise UnsuitableGrammar(f"{rule.head} can be empty")
            for left, right in pairwise(shape):
                if isinstance(left, str) and isinstance(right, str):
                    raise UnsuitableGrammar(f"in `{rule}` no terminal stands between {left} and {right}")

    def _frame(self, items: tuple[_Item, ...]) -> Frame:
        items = tuple(sorted(items))
        if items not in self._frames:
            if len(self._frames) > self._frame_limit:
                raise UnsuitableGrammar("too many rules share their terminals")
            self._frames[items] = {None: {}}
            self._unfilled.append(items)
        return self._frames[items]

    def _fill(self, items: tuple[_Item, ...]) -> None:
        frame = self._frames[items]
        next_parts = (part for rule, read in items for part in self._shapes[rule][read : read + 1])
        openings = self._open(tuple(dict.fromkeys(part for part in next_parts if isinstance(part, str))))
        for operand in openings:
            frame.setdefault(operand, {})
        for operand, row in frame.items():
            opening = openings[operand]
            # Copying an entry is far quicker than working one out.
            self._budget.spend(len(items) + len(opening.moves) // _COPIES_PER_STEP)
            row |= opening.pushes
            row[FRAME] = frame
            for terminal, output, head in opening.wholes:
                row[terminal] = output, False, frame[head]
            moves: _Moves = {}
            finished = [end for item in items if (end := self._advance(item, operand, moves))]
            for terminal, (output, after) in moves.items():
                if terminal in row:
                    raise self._clash(f"at {terminal}", after[0][0], opening.moves[terminal][1][0][0])
                row[terminal] = output, False, self._frame(after)[None]
            if finished:
                row[None] = self._finish(finished, opening.moves | moves)

    def _finish(
        self, finished: list[tuple[int, Derivation]], moves: _Moves
    ) -> tuple[Derivation, str | None, list[Ending]]:
        if finished[0][0] == _WHOLE:
            return finished[0][1], None, []
        endings = []
        claims: dict[str | None, int] = {}
        for rule, chain in finished:
            head = self._grammar.rules[rule].head
            followers = self._followers_of(head)
            if contested := [terminal for terminal in moves if terminal in followers]:
                raise UnsuitableGrammar(
                    f"{contested[0]} may come after {self._name(rule)} "
                    f"or go on with {self._name(moves[contested[0]][1][0][0])}, and neither has priority"
                )
            if len(finished) > 1:
                if rivals := [claims[follower] for follower in followers if follower in claims]:
                    raise self._clash("at their end", min(rivals), rule)
                claims |= dict.fromkeys(followers, rule)
            endings.append(Ending((*chain, rule), head, followers))
        usual, *others = sorted(endings, key=lambda ending: None not in ending.followers)
        return usual.output, usual.head, others

    def _followers_of(self, head: str) -> frozenset[str | None]:
        if head not in self._followers:
            matrices = self.matrices
            end = [None] if matrices.holds(matrices.rightmost, self._grammar.start, head) else []
            terminals = matrices.terminals(matrices.row(matrices.neighbours, head))
            self._followers[head] = frozenset([*terminals, *end])
        return self._followers[head]

    def _open(self, wanted: tuple[str, ...]) -> dict[str | None, _Opening]:
        """By operand, the rules that a terminal can open where one of `wanted` is to come."""
        if wanted not in self._openings:
            heads = [head for head in self._leftmost_operands(wanted) if head in self._openers]
            moves: dict[str | None, _Moves] = {operand: {} for operand in (None, *heads)}
            for head in heads:
                self._budget.spend(len(self._openers[head]))
                for rule in self._openers[head]:
                    first = self._shapes[rule][0]
                    for operand in self._chains_from(first) if isinstance(first, str) else (None,):
                        if operand in moves:
                            self._advance((rule, 0), operand, moves[operand])
            self._openings[wanted] = {operand: self._opening(each) for operand, each in moves.items()}
        return self._openings[wanted]

    def _opening(self, moves: _Moves) -> _Opening:
        opening = _Opening(moves, {}, [])
        for terminal, (output, after) in moves.items():
            rule, read = after[0]
            if len(after) == 1 and read == len(self._shapes[rule]):
                opening.wholes.append((terminal, (*output, rule), self._grammar.rules[rule].head))
            else:
                opening.pushes[terminal] = output, True, self._frame(after)[None]
        return opening

    def _leftmost_operands(self, wanted: tuple[str, ...]) -> list[str]:
        """As the closure of B, but a nonterminal that serves as a mark is no operand."""
        found, seen = list(wanted), set(wanted)
        for head in found:
            for rule in self._grammar.useful_rules.get(head, ()):
                if isinstance(first := self._shapes[rule][0], str) and first not in seen:
                    seen.add(first)
                    found.append(first)
        return found

    def _advance(self, item: _Item, operand: str | None, moves: _Moves) -> tuple[int, Derivation] | None:
        """Take an item past the operand. Add its next mark to `moves`, or return its rule if it ends."""
        rule, read = item
        shape = self._shapes[rule]
        chain: Derivation | None = () if operand is None else None
        if read < len(shape) and isinstance(wanted := shape[read], str):
            chain = None if operand is None else self._chains_from(wanted).get(operand)
            read += 1
        if chain is None:
            return None
        if read == len(shape):
            return rule, chain
        for terminal, listing in cast(Mark, shape[read]):
            self._budget.spend(1)
            output, after = moves.get(terminal, (chain + listing, ()))
            if output != chain + listing:
                raise self._clash(f"at {terminal}", after[0][0], rule)
            moves[terminal] = output, (*after, (rule, read + 1))
        return None

    def _chains_from(self, top: str) -> dict[str, Derivation]:
        """The nonterminals that can stand for `top`, each with the unit rules that lead up from it."""
        if top not in self._chains:
            chains: dict[str, Derivation] = {top: ()}
            pending = [top]
            for head in pending:
                for rule in self._units.get(head, ()):
                    (below,) = self._grammar.rules[rule].body
                    if below in chains:
                        raise UnsuitableGrammar(f"{below} can stand for {top} in more than one way")
                    chains[below] = (rule, *chains[head])
                    self._budget.spend(1 + len(chains[below]) // _COPIES_PER_STEP)
                    pending.append(below)
            self._chains[top] = chains
        return self._chains[top]

    def _clash(self, where: str, one: int, other: int) -> UnsuitableGrammar:
        if one == other:
            return UnsuitableGrammar(f"{self._name(one)} can be read in two ways {where}")
        return UnsuitableGrammar(f"{self._name(one)} and {self._name(other)} can't be told apart {where}")

    def _name(self, rule: int) -> str:
        return f"`{self._grammar.rules[rule]}`"
