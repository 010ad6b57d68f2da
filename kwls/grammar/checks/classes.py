"""Whether the engines can take each class of expression, and whether a text of it has two readings."""

from contextlib import suppress
from copy import copy

from attrs import evolve

from kwls.grammar.checks.review import Review, hole_of, reader_of
from kwls.grammar.conflicts import describe_conflict, spell, spell_text, written_rule
from kwls.grammar.engines import TABLE_STEPS, Engines, make_engine
from kwls.grammar.expressions import HELPER, Alternative, ExpressionClass
from kwls.grammar.statements import Reader
from kwls.text.diagnostics import Related, Severity
from kwls.text.wording import shorten
from kwls_parsers import Budget, LimitExceeded, Tree, UnsuitableGrammar, build_tree
from kwls_parsers.algebraic import Algebraic
from kwls_parsers.constraints import to_plain
from kwls_parsers.keywords import leaves
from kwls_parsers.lr import Conflict, Conflicts

_CODE = "grammar-conflict"
_MOST_RULES = 2_000
_LARGEST_TABLE = 200_000
_MOST_CONFLICTS_TRIED = 12
_SEARCH_STEPS = 60_000
_COST_OF_CHANGING = 1_000


def check(review: Review) -> None:
    language = review.language
    meanings = [item for pattern in language.patterns.values() for item, _ in pattern.meanings]
    holes = [*language.holes, *map(hole_of, leaves(meanings))]
    readers = dict.fromkeys(filter(None, map(reader_of, holes)))
    readers.update((each, None) for each in language.readers.values() if each.expression.engine_name)
    faulty: set[ExpressionClass] = set()
    # What is wrong with a class would be found again in each that uses it.
    for reader in sorted(readers, key=lambda reader: len(reader.expression.parts)):
        expression = reader.expression
        is_due = expression in review.in_use and faulty.isdisjoint(expression.parts)
        if is_due and not review.is_unchanged(expression):
            problems = len(review.draft.problems)
            _check_class(review, reader)
            if len(review.draft.problems) > problems:
                faulty.update(each for each in expression.parts if expression in each.parts)


def _check_class(review: Review, reader: Reader) -> None:
    expression = reader.expression
    name = expression.name.partition(HELPER)[0]
    sections = [place for part in expression.parts for place in review.draft.sections.get(part, ())]
    place = next(filter(review.is_own, sections), expression.location)
    try:
        if _is_too_large(expression):
            raise LimitExceeded
        engines = reader.engines
    except UnsuitableGrammar as reason:
        return review.error(place, _CODE, f"the operator table of {name} can't be used: {reason}")
    except LimitExceeded:
        message = f"{name} has too many rules, variations or priorities to build a parser for"
        return review.error(place, "limit-exceeded", message)

    refusal = engines.refusals.get(expression.engine_name or "")
    if refusal:
        why = _reason(engines, expression.engine_name, refusal)
        message = f"the {expression.engine_name} engine can't take {name}: {why}; leave out `engine`"
        review.error(review.draft.engine_choices[expression], _CODE, message)
    elif engines.plain is None:
        message = f"the priorities and `when` clauses of {name} are too intricate for a fast parser"
        review.warn(place, "limit-exceeded", message)
    elif engines.may_be_ambiguous and review.is_own(place):
        try:
            _check_conflicts(review, engines)
        except LimitExceeded:
            message = f"the tables for {name} would be too large, so a slower parser reads it; simplify it"
            review.warn(place, "limit-exceeded", message)
    return None


def _is_too_large(expression: ExpressionClass) -> bool:
    """Told beforehand, as an operator table is written out for each pair of priorities whatever it costs."""
    work = 0
    for part in expression.parts:
        priorities = {each.priority for each in part.own if each.priority}
        work += len(priorities) ** 2 * len(part.own)
    return len(expression.alternatives) > _MOST_RULES or work > _LARGEST_TABLE


def _reason(engines: Engines, name: str | None, refusal: Exception) -> str:
    if isinstance(refusal, Conflicts):
        with suppress(LimitExceeded):
            return describe_conflict(engines, refusal.conflicts[0])
        return "it would have to look too far ahead"
    if name == "precedence" and engines.plain and not engines.expression.roles:
        return "it needs a sign between any two parts of a rule, no empty rule, and no doubt at any sign"
    return str(refusal)


def _check_conflicts(review: Review, engines: Engines) -> None:
    """Overlapping priorities and roles are meant to give several readings, so they are left out."""
    expression = engines.expression
    operators = engines.constrained.operators
    has_intervals = any(each.low != each.high for each in operators)
    if has_intervals:
        points = tuple(evolve(each, low=each.high) for each in operators)
        engines = copy(engines)
        engines.plain = to_plain(evolve(engines.constrained, operators=points), Budget(TABLE_STEPS))
        engines.refusals = {}
    conflicts = _conflicts(engines)
    budget = Budget(_SEARCH_STEPS)
    with suppress(LimitExceeded):
        for conflict in conflicts[:_MOST_CONFLICTS_TRIED]:
            if _report_ambiguity(review, engines, conflict, budget):
                return
    if conflicts and not (has_intervals or expression.roles or expression.engine_name):
        message = (
            f"{describe_conflict(engines, conflicts[0])}. The next words don't tell which, so a slower "
            "parser reads this class; let the rules share their common start to make it quicker"
        )
        _report(review, Severity.HINT, engines, conflicts[0], message)


def _conflicts(engines: Engines) -> tuple[Conflict, ...]:
    refusal = engines.refusals.get("lr")
    if isinstance(refusal, Conflicts):
        return refusal.conflicts
    assert engines.plain is not None
    try:
        make_engine("lr", engines.plain.grammar)
    except Conflicts as found:
        return found.conflicts
    return ()


def _report(review: Review, severity: Severity, engines: Engines, conflict: Conflict, message: str) -> None:
    rules = [rule for each in conflict.readings if (rule := written_rule(engines, each))]
    places = [rule.location for rule in rules] or [engines.expression.location]
    blamed = max(places, key=review.lateness)
    if not review.is_own(blamed):
        blamed = max((each.location for each in engines.expression.alternatives), key=review.lateness)
    review.report(severity, blamed, _CODE, message, *(Related(each, "the other rule") for each in places))


def _report_ambiguity(review: Review, engines: Engines, conflict: Conflict, budget: Budget) -> bool:
    """Complete the conflict's input in the shortest way, and see whether that has two trees."""
    assert engines.plain is not None
    algebraic = Algebraic(engines.plain.grammar)
    sentence = list(conflict.tokens)
    repair = algebraic.repair(
        sentence, budget=budget, delete_cost=_COST_OF_CHANGING, replace_cost=_COST_OF_CHANGING
    )
    for edit in reversed(repair.edits if repair else ()):
        sentence[edit.index : edit.index + (edit.kind != "insert")] = filter(None, [edit.terminal])
    derivations = [each for _, each in zip(range(2), algebraic.derivations(sentence, budget), strict=False)]
    if len(derivations) < 2:
        return False
    expression = engines.expression
    trees = [_nodes(build_tree(expression.grammar, engines.restore(each))) for each in derivations]
    message = f"`{spell_text(expression, sentence)}` {_readings(expression, sentence, trees)}"
    _report(review, Severity.WARNING, engines, conflict, message)
    return True


def _nodes(tree: Tree) -> list[Tree]:
    found = [tree]
    for node in found:
        found += (child for child in node.children if isinstance(child, Tree))
    return found


def _readings(expression: ExpressionClass, sentence: list[str], trees: list[list[Tree]]) -> str:
    one, other = ({(node.start, node.stop) for node in tree if node.stop - node.start > 1} for tree in trees)
    if one != other:
        first, second = sorted(
            _bracketed(expression, sentence, spans) for spans in (one - other, other - one)
        )
        return f"can mean `{first}` or `{second}`; give the operators priorities, or add a `when` clause"
    rules = [[expression.alternatives[node.rule] for node in tree] for tree in trees]
    own = [_own_rule(rules[0], rules[1]), _own_rule(rules[1], rules[0])]
    how = f"by `{own[0]}` or by `{own[1]}`" if all(own) and own[0] != own[1] else "in more than one way"
    return f"can be read {how}; change the rules so that only one way is left"


def _own_rule(rules: list[Alternative], others: list[Alternative]) -> str | None:
    return next((shorten(rule.text) for rule in rules if rule not in others), None)


def _bracketed(expression: ExpressionClass, sentence: list[str], spans: set[tuple[int, int]]) -> str:
    return " ".join(
        "(" * sum(start == index for start, _ in spans)
        + spell(expression, terminal)
        + ")" * sum(stop == index + 1 for _, stop in spans)
        for index, terminal in enumerate(sentence)
    )
