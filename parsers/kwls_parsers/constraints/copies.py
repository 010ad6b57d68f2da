"""Grammars whose nonterminals are copies of an author's, and how to make them small."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from attrs import frozen

from kwls_parsers.engine import Budget
from kwls_parsers.grammar import Grammar, Rewritten, Rule

Production: TypeAlias = tuple[int, tuple[int, ...]]
"""The index of a rule, and the copies that stand for the nonterminals of its body."""

SEPARATOR = "\0"


def original_name(symbol: str) -> str:
    """The author's symbol that a symbol from `to_plain` stands for."""
    return symbol.partition(SEPARATOR)[0]


@frozen
class Copies:
    """Copy 0 is the start. No tree has two derivations, and each production is part of some tree."""

    names: Sequence[str]
    productions: Sequence[Sequence[Production]]

    def merge_equal(self, budget: Budget | None = None) -> "Copies":
        """Merge the copies that derive the same trees in the same way."""
        classes = _number(
            (name, frozenset(rule for rule, _ in own))
            for name, own in zip(self.names, self.productions, strict=True)
        )
        while True:
            self._spend_round(budget)
            class_of = classes.__getitem__
            finer = _number(
                (classes[copy], frozenset([(rule, *map(class_of, children)) for rule, children in own]))
                for copy, own in enumerate(self.productions)
            )
            if finer == classes:
                return self._merge(classes)
            classes = finer

    def merge_interchangeable(self, budget: Budget | None = None) -> "Copies":
        """Merge the copies of which each may stand wherever another does."""
        uses: list[list[tuple[Hashable, int]]] = [[] for _ in self.names]
        for head, own in enumerate(self.productions):
            for rule, children in own:
                for slot, child in enumerate(children):
                    uses[child].append(((rule, children[:slot], children[slot + 1 :]), head))
        classes = _number((name, copy == 0) for copy, name in enumerate(self.names))
        while True:
            self._spend_round(budget)
            finer = _number(
                (classes[copy], frozenset([(siblings, classes[head]) for siblings, head in own]))
                for copy, own in enumerate(uses)
            )
            if finer == classes:
                return self._merge(classes)
            classes = finer

    def _spend_round(self, budget: Budget | None) -> None:
        if budget is not None:
            budget.spend(sum(map(len, self.productions)))

    def _merge(self, classes: list[int]) -> "Copies":
        names = dict(zip(classes, self.names, strict=True))
        merged: list[set[Production]] = [set() for _ in names]
        class_of = classes.__getitem__
        for head, own in zip(classes, self.productions, strict=True):
            merged[head].update([(rule, tuple(map(class_of, children))) for rule, children in own])
        return Copies(list(names.values()), [sorted(own) for own in merged])

    def rewrite(self, grammar: Grammar, budget: Budget | None = None) -> Rewritten:
        """Write out the rules. A copy that has all the productions of another passes that one on."""
        names, contents = self._with_common_parts()
        by_name: dict[str, list[int]] = defaultdict(list)
        labels = []
        for copy, name in enumerate(names):
            labels.append(f"{name}{SEPARATOR}{len(by_name[name])}" if by_name[name] else name)
            by_name[name].append(copy)
        for copies in by_name.values():
            copies.sort(key=lambda copy: -len(contents[copy]))
        rules: list[Rule] = []
        origins: list[int | None] = []
        heads, reached = [0], {0}
        for head in heads:
            if budget is not None:
                budget.spend(len(by_name[names[head]]))
            own = contents[head]
            used: list[int] = []
            for part in by_name[names[head]]:
                if len(contents[part]) < len(contents[head]) and contents[part] <= own:
                    own -= contents[part]
                    used.append(part)
                    rules.append(Rule(labels[head], (labels[part],)))
                    origins.append(None)
            for index, children in sorted(own):
                inner = (labels[child] for child in children)
                body = (
                    each if each in grammar.terminals else next(inner) for each in grammar.rules[index].body
                )
                rules.append(Rule(labels[head], tuple(body)))
                origins.append(index)
                used += children
            heads += (copy for copy in dict.fromkeys(used) if copy not in reached)
            reached.update(used)
        return Rewritten(Grammar(tuple(rules), grammar.start, grammar.terminals), tuple(origins))

    def _with_common_parts(self) -> tuple[list[str], list[frozenset[Production]]]:
        """The copies, and one more for each group of productions that is cheaper to share than to repeat."""
        owners: dict[Production, list[int]] = defaultdict(list)
        for copy, own in enumerate(self.productions):
            for production in own:
                owners[production].append(copy)
        groups: dict[tuple[int, ...], list[Production]] = defaultdict(list)
        for production, copies in owners.items():
            groups[tuple(copies)].append(production)
        names = list(self.names)
        contents = [frozenset(own) for own in self.productions]
        for sharers, group in groups.items():
            if len(sharers) * len(group) > len(sharers) + len(group):
                names.append(names[sharers[0]])
                contents.append(frozenset(group))
        return names, contents


def _number(signatures: Iterable[Hashable]) -> list[int]:
    """Equal signatures get equal numbers, in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(signature, len(numbers)) for signature in signatures]
