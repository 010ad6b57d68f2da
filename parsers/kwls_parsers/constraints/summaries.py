"""Checks constraints while a tree is read from left to right, in finitely many states.

What lies to the left of a node and above it is known when the node begins, and what lies below it when
it ends. What lies to its right is not, so the node hands on a debt, which the symbols after it settle.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from kwls_parsers.constraints.copies import Copies
from kwls_parsers.constraints.terms import (
    All,
    Constraint,
    Context,
    Domination,
    Not,
    Predicate,
    Some,
    Symbols,
    clauses,
    fold,
    inside_out,
    predicates,
    sides,
)
from kwls_parsers.grammar import Grammar

Patterns: TypeAlias = frozenset[Symbols]
_MET: Patterns = frozenset({()})
_FAILED: Patterns = frozenset()
_MOST_CACHED = 16_384

Debt: TypeAlias = tuple[int, tuple[Patterns, ...]]
"""A clause of a constraint, and for each of its predicates the strings of which one must come next."""


class Goal(NamedTuple):
    """A nonterminal to be read, and the beginnings of patterns that end just left of it and above it."""

    copy: int
    left: Patterns
    above: Patterns


class Summary(NamedTuple):
    """All that constraints can see of a tree, or of some trees side by side."""

    left: Patterns
    """The beginnings of left contexts that end where it ends."""
    below: Patterns
    """The ends of lower patterns that are on a path down from its top."""
    rests: frozenset[tuple[Symbols, Symbols]]
    """Each end of a right context that it can begin, with what then remains."""
    debts: frozenset[Debt]


class Progress(NamedTuple):
    """The first `dot` symbols of a rule have been read."""

    goal: Goal
    rule: int
    body: tuple[str | int, ...]
    """Terminals, and the numbers of copies."""
    dot: int
    summary: Summary


class Checker:
    def __init__(self, grammar: Grammar, constraints: Mapping[int, Constraint], strata: Copies) -> None:
        self._grammar = grammar
        self.strata = strata
        self._terms: list[list[Constraint]] = []
        self._predicates: list[list[Predicate]] = []
        self._clauses: dict[int, list[int]] = {}
        # Rules share equal clauses, so that their debts are equal too, and states are few.
        numbers: dict[tuple[object, ...], int] = {}
        for rule, constraint in constraints.items():
            for clause in clauses(constraint):
                terms = inside_out(clause)
                number = numbers.setdefault(tuple(map(_without_operands, terms)), len(numbers))
                if number == len(self._terms):
                    self._terms.append(terms)
                    self._predicates.append(predicates(clause))
                self._clauses.setdefault(rule, []).append(number)
        used = [predicate for own in self._predicates for predicate in own]
        contexts = [predicate for predicate in used if isinstance(predicate, Context)]
        dominations = [predicate for predicate in used if isinstance(predicate, Domination)]
        self._left = _beginnings(context.left for context in contexts)
        self._right = _ends(context.right for context in contexts)
        self._above = _beginnings(domination.above for domination in dominations)
        self._below = _ends(domination.below for domination in dominations)
        self._untouched = frozenset((pattern, pattern) for pattern in self._right)
        self.pattern_count = sum(map(len, (self._left, self._right, self._above, self._below)))
        self.start = Goal(0, _MET, _MET)
        # A parse meets the same few states again and again.
        remember = lru_cache(_MOST_CACHED)
        self.begin = remember(self._begin)
        self.subgoal = remember(self._subgoal)
        self.leaf = remember(self._leaf)
        self.advance = remember(self._advance)
        self.finish = remember(self._finish)

    def _begin(self, goal: Goal) -> list[Progress]:
        """The rules for a goal, less those that its left and upper contexts already rule out."""
        grammar = self._grammar
        nothing = Summary(goal.left, _MET, self._untouched, frozenset())
        begun = []
        for rule, children in self.strata.productions[goal.copy]:
            if self._charge(rule, goal, None, set()):
                inner = iter(children)
                symbols = grammar.rules[rule].body
                body = tuple(symbol if symbol in grammar.terminals else next(inner) for symbol in symbols)
                begun.append(Progress(goal, rule, body, 0, nothing))
        return begun

    def _subgoal(self, progress: Progress, copy: int) -> Goal:
        parent = self.strata.names[progress.goal.copy]
        return Goal(copy, progress.summary.left, _extend(progress.goal.above, parent, self._above))

    def _leaf(self, progress: Progress, terminal: str) -> Summary:
        return self._under(terminal, progress.summary.left, Summary(_MET, _MET, frozenset(), frozenset()))

    def _advance(self, progress: Progress, child: Summary) -> Progress | None:
        """Read one more symbol, unless it breaks a constraint of an earlier node."""
        so_far = progress.summary
        rests: dict[Symbols, list[Symbols]] = {(): [()]}
        for pattern, rest in child.rests:
            rests.setdefault(pattern, []).append(rest)
        debts = set(child.debts)
        for clause, owed in so_far.debts:
            owed = tuple(_either(rest for each in one for rest in rests.get(each, ())) for one in owed)
            if not self._owe(clause, owed, debts):
                return None
        joined = _shortest((pattern, rest) for pattern, each in so_far.rests for rest in rests.get(each, ()))
        summary = Summary(child.left, so_far.below | child.below, joined, frozenset(debts))
        return Progress(progress.goal, progress.rule, progress.body, progress.dot + 1, summary)

    def _finish(self, progress: Progress) -> Summary | None:
        """Make a node of a rule that has been read, unless that breaks its constraint."""
        goal, rule, _, _, children = progress
        debts = set(children.debts)
        if not self._charge(rule, goal, children.below, debts):
            return None
        return self._under(self.strata.names[goal.copy], goal.left, children._replace(debts=frozenset(debts)))

    def accepts(self, root: Summary) -> bool:
        """Whether the debts of a tree allow that nothing follows it."""
        return all(self._verdict(clause, [one & _MET for one in owed]) for clause, owed in root.debts)

    def _under(self, symbol: str, left: Patterns, children: Summary) -> Summary:
        """A slice across a tree takes either its top symbol or a slice across its children."""
        own_rests = [(pattern, pattern[1:]) for pattern in self._right if pattern[0] == symbol]
        return Summary(
            children.left | _extend(left, symbol, self._left),
            _MET | self._below.intersection((symbol, *path) for path in children.below),
            _shortest([*children.rests, *own_rests]),
            children.debts,
        )

    def _charge(self, rule: int, goal: Goal, below: Patterns | None, debts: set[Debt]) -> bool:
        """Add the debts of a node. False if it already breaks its constraint."""
        own = self._clauses.get(rule, ())
        return all(self._owe(clause, self._outlook(clause, goal, below), debts) for clause in own)

    def _outlook(self, clause: int, goal: Goal, below: Patterns | None) -> tuple[Patterns, ...]:
        """What each predicate of a clause still needs. `below` is None until the node has been read."""
        owed = []
        for predicate in self._predicates[clause]:
            before, after = sides(predicate)
            if before not in (goal.left if isinstance(predicate, Context) else goal.above):
                owed.append(_FAILED)
            elif isinstance(predicate, Context) or below is None:
                owed.append(frozenset({after}))
            else:
                owed.append(_MET if after in below else _FAILED)
        return tuple(owed)

    def _owe(self, clause: int, owed: tuple[Patterns, ...], debts: set[Debt]) -> bool:
        """Add a debt if it is still open. False if it can no longer be settled."""
        verdict = self._verdict(clause, owed)
        if verdict is None:
            debts.add((clause, owed))
        return verdict is not False

    def _verdict(self, clause: int, owed: Sequence[Patterns]) -> bool | None:
        """Whether a clause holds, or None if that depends on what comes next."""
        values = (True if () in need else None if need else False for need in owed)
        return fold(self._terms[clause], lambda _: next(values), _negate, _combine)


def _without_operands(term: Constraint) -> object:
    """A key for one term. The term's own hash would recurse."""
    if isinstance(term, All | Some):
        return type(term), len(term.constraints)
    return Not if isinstance(term, Not) else term


def _negate(value: bool | None) -> bool | None:
    return None if value is None else not value


def _combine(kind: type[All | Some], values: list[bool | None]) -> bool | None:
    decisive = kind is Some
    return decisive if decisive in values else None if None in values else not decisive


def _beginnings(patterns: Iterable[Symbols]) -> Patterns:
    return frozenset(pattern[: size + 1] for pattern in patterns for size in range(len(pattern)))


def _ends(patterns: Iterable[Symbols]) -> Patterns:
    return frozenset(pattern[size:] for pattern in patterns for size in range(len(pattern)))


def _extend(matched: Patterns, symbol: str, beginnings: Patterns) -> Patterns:
    return _MET | beginnings.intersection((*pattern, symbol) for pattern in matched)


def _either(patterns: Iterable[Symbols]) -> Patterns:
    choices = frozenset(patterns)
    return _MET if () in choices else choices


def _shortest(rests: Iterable[tuple[Symbols, Symbols]]) -> frozenset[tuple[Symbols, Symbols]]:
    """Once a pattern is matched in full, its partial matches would only tell equal states apart."""
    pairs = set(rests)
    return frozenset((pattern, rest) for pattern, rest in pairs if not rest or (pattern, ()) not in pairs)
