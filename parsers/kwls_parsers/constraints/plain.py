"""From local constraints to a plain grammar (section 5.3 of the paper)."""

from collections.abc import Iterator

from kwls_parsers.constraints.columns import Column, Part, Phrase
from kwls_parsers.constraints.constrained import ConstrainedGrammar
from kwls_parsers.constraints.copies import Copies, Production
from kwls_parsers.constraints.parents import is_about_parent, split_by_parent
from kwls_parsers.constraints.summaries import Checker
from kwls_parsers.engine import Budget
from kwls_parsers.grammar import Rewritten

_DEFAULT_STEPS = 500_000


def to_plain(constrained: ConstrainedGrammar, budget: Budget | None = None) -> Rewritten:
    """A grammar whose trees match the valid trees one to one. See `original_name` for its nonterminals.

    It can be exponentially larger, so there is a budget even if none is given. Raises `LimitExceeded`.
    """
    budget = budget or Budget(_DEFAULT_STEPS)
    copies = constrained.strata(budget)
    if constrained.constraints and all(map(is_about_parent, constrained.constraints.values())):
        copies = split_by_parent(copies, constrained.constraints, budget).merge_equal(budget)
    elif constrained.constraints:
        checker = Checker(constrained.grammar, constrained.constraints, copies)
        copies = _split(checker, budget).merge_equal(budget).merge_interchangeable(budget).merge_equal(budget)
    return copies.rewrite(constrained.grammar, budget)


def _split(checker: Checker, budget: Budget) -> Copies:
    """Parse all sentences at once. Each phrase that one of them uses becomes a nonterminal."""
    column = Column(checker, endless=True)
    # Nearly every state is new here, and the work to make one grows with the number of patterns.
    cost = 4 + checker.pattern_count // 2
    for steps in column.work():
        budget.spend(steps * cost)
    names = [checker.strata.names[0]]
    numbers: dict[Phrase, int] = {}
    meanings = [column.sentences]
    productions: list[list[Production]] = []
    for phrases in meanings:
        productions.append([])
        for rule, children in _expansions(column, phrases, budget):
            for child in children:
                if child not in numbers:
                    numbers[child] = len(names)
                    names.append(checker.strata.names[child.goal.copy])
                    meanings.append([child])
            productions[-1].append((rule, tuple(numbers[child] for child in children)))
    return Copies(names, productions)


def _expansions(
    column: Column, phrases: list[Phrase], budget: Budget
) -> Iterator[tuple[int, tuple[Phrase, ...]]]:
    """Each rule that builds one of the phrases, with the phrases that it is built from."""
    pending: list[tuple[int, Part, tuple[Phrase, ...]]] = [
        (rule, parts[0], ()) for phrase in phrases for rule, parts in column.ways[phrase] if rule is not None
    ]
    while pending:
        budget.spend(1)
        rule, item, children = pending.pop()
        for _, parts in column.ways[item]:
            if parts:
                pending.append((rule, parts[0], parts[1:] + children))
            else:
                yield rule, children
