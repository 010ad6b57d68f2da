"""From plain grammars to local constraints (sections 5.1.2 and 5.2 of the paper).

The paper's transformations hold only under side conditions. Each result here is checked to have the
sentences and the phrase structure that it should, and `UnsuitableGrammar` is raised if it has not.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise, product
from typing import NamedTuple

from kwls_parsers.constraints.constrained import ConstrainedGrammar
from kwls_parsers.constraints.neighbours import allowed_contexts
from kwls_parsers.constraints.plain import to_plain
from kwls_parsers.constraints.simplification import ALWAYS, NEVER, simplify
from kwls_parsers.constraints.skeletons import same_structure
from kwls_parsers.constraints.terms import (
    All,
    Constraint,
    Context,
    Domination,
    Not,
    Predicate,
    Some,
    Symbols,
    fold,
    inside_out,
    predicates,
    sides,
)
from kwls_parsers.engine import UnsuitableGrammar
from kwls_parsers.grammar import Grammar, Rule

__all__ = ["eliminate", "merge", "rename_by_context", "substitute_backward", "substitute_forward"]


class _Entry(NamedTuple):
    head: str
    body: Symbols
    constraint: Constraint


def substitute_forward(constrained: ConstrainedGrammar, symbol: str) -> ConstrainedGrammar:
    """Transformation 1: replace a nonterminal, wherever it is used, by each of its bodies."""
    entries = _entries(constrained, symbol)
    own = [entry for entry in entries if entry.head == symbol]
    others = [entry for entry in entries if entry.head != symbol]
    if symbol == constrained.grammar.start or any(symbol in entry.body for entry in own):
        raise UnsuitableGrammar(f"{symbol} is the start or is recursive, so it can't be substituted")
    patterns = (side for entry in others for each in predicates(entry.constraint) for side in sides(each))
    if any(entry.constraint != ALWAYS for entry in own) or any(symbol in side for side in patterns):
        raise UnsuitableGrammar(f"{symbol} has a constraint or is named in one, so it can't be substituted")
    users = {entry.head for entry in others if symbol in entry.body}
    _check_paths(others, users, {child for entry in own for child in entry.body})
    bodies = [entry.body for entry in own]
    return _assemble(
        constrained.grammar,
        (
            entry._replace(body=sum(parts, ()))
            for entry in others
            for parts in product(*(bodies if each == symbol else [(each,)] for each in entry.body))
        ),
    )


def substitute_backward(constrained: ConstrainedGrammar, rule: int) -> ConstrainedGrammar:
    """Transformation 2: where other rules of its head repeat the body of a rule, write the head instead."""
    entries = _entries(constrained)
    if not 0 <= rule < len(entries) or not entries[rule].body:
        raise UnsuitableGrammar(f"there is no rule {rule} with a body to substitute")
    head, repeated, _ = entries[rule]
    _check_paths(entries, {head}, set(repeated))
    # The paper's own argument: give the body a name, and then eliminate that name.
    taken = constrained.grammar.terminals.union(*((entry.head, *entry.body) for entry in entries))
    name = head
    while name in taken:
        name += "'"
    named = [
        entry._replace(body=_replace_all(entry.body, repeated, name)) if entry.head == head else entry
        for entry in entries
    ]
    return eliminate(_assemble(constrained.grammar, [*named, _Entry(name, repeated, ALWAYS)]), name, head)


def eliminate(
    constrained: ConstrainedGrammar, symbol: str, into: str, width: int | None = None
) -> ConstrainedGrammar:
    """Transformation 3: write `into` for `symbol`, and tell the two apart by context.

    A context is the rest of the rule that uses `symbol`, or just `width` symbols of it on each side.
    """
    entries = _entries(constrained, symbol, into)
    if symbol in (into, constrained.grammar.start):
        raise UnsuitableGrammar(f"{symbol} can't be eliminated into {into}")
    names = {symbol: into}
    places: list[Constraint] = []
    # A chain rule goes, and the rules of its child may then stand wherever it could.
    chains: dict[str, list[Constraint]] = {symbol: [], into: []}
    kept = []
    for head, body, constraint in entries:
        entry = _Entry(names.get(head, head), _rename(body, names), _rename_within(constraint, names))
        if entry.head == into and entry.body == (into,):
            chains[body[0]] += [entry.constraint] if body[0] != head else []
            continue
        kept.append((head, entry))
        for slot in (slot for slot, child in enumerate(body) if child == symbol):
            reach = len(body) if width is None else width
            context = Context(entry.body[max(slot - reach, 0) : slot], entry.body[slot + 1 :][:reach])
            places.append(context if entry.head == into else All((context, Domination((head,)))))
    own_place: dict[str, Constraint] = {symbol: Some(tuple(places)), into: All(tuple(map(Not, places)))}
    result = (
        _restrict(entry, Some((own_place[head], *chains[head]))) if head in own_place else entry
        for head, entry in kept
    )
    return _checked(constrained, result, f"context can't tell {symbol} from {into}")


def merge(constrained: ConstrainedGrammar, head: str, symbol: str) -> ConstrainedGrammar:
    """Transformation 4: given `head -> symbol`, join rules that differ only in using one for the other."""
    entries = _entries(constrained, head, symbol)
    if head == symbol or not any(entry[:2] == (head, (symbol,)) for entry in entries):
        raise UnsuitableGrammar(f"merging needs a chain rule `{head} -> {symbol}`")
    own = [index for index, entry in enumerate(entries) if entry.head == head and entry.body != (symbol,)]
    merged = dict(enumerate(entries))
    bans: list[Constraint] = []
    for narrow, wide in product(own, own):
        body = entries[narrow].body
        for slot, child in enumerate(body):
            before, after = body[:slot], body[slot + 1 :]
            if (
                child == symbol
                and entries[wide].body == (*before, head, *after)
                and {narrow, wide} <= merged.keys()
            ):
                only_narrow = All((_inward(entries[narrow], slot), Not(_inward(entries[wide], slot))))
                bans.append(Not(only_narrow))
                either = Some((merged[wide].constraint, merged.pop(narrow).constraint))
                merged[wide] = merged[wide]._replace(constraint=either)
    if not bans:
        raise UnsuitableGrammar(f"no two rules of {head} differ only in using {symbol} for {head}")
    result = (
        _restrict(entry, All(tuple(bans))) if index in own else entry for index, entry in merged.items()
    )
    return _checked(constrained, result, f"context can't tell where only {symbol} may stand")


def rename_by_context(grammar: Grammar, names: Mapping[str, str], length: int = 1) -> ConstrainedGrammar:
    """Give several nonterminals one name, and keep their rules to the terminals that could be beside them."""
    if not grammar.terminals.isdisjoint([*names, *names.values()]):
        raise UnsuitableGrammar("only nonterminals can be renamed, and not to terminals")
    terminals = sorted(grammar.terminals)

    def beside(strings: frozenset[Symbols], side: int) -> Constraint:
        choices: list[Constraint] = []
        for string in sorted(filter(grammar.terminals.issuperset, strings)):
            longer = (
                Context(right=(*string, each)) if side else Context((each, *string)) for each in terminals
            )
            at_edge = map(Not, longer) if len(string) < length else ()
            choices.append(All((Context(right=string) if side else Context(string), *at_edge)))
        return Some(tuple(choices))

    places: dict[tuple[str, Symbols], dict[str, Constraint]] = {}
    for name, (left, right) in allowed_contexts(grammar, length).items():
        place = All((beside(left, 0), beside(right, 1))) if name in names else ALWAYS
        for index in grammar.useful_rules[name]:
            head, body = names.get(name, name), _rename(grammar.rules[index].body, names)
            if body != (head,):
                places.setdefault((head, body), {})[name] = place
    result = (_Entry(*rule, Some(tuple(each.values()))) for rule, each in places.items())
    reason = f"contexts of length {length} can't tell the nonterminals apart"
    return _checked(ConstrainedGrammar(grammar), result, reason, names.get(grammar.start))


def _entries(constrained: ConstrainedGrammar, *needed: str) -> list[_Entry]:
    if constrained.operators:
        raise UnsuitableGrammar("write the operator table as constraints first, with operator_constraints")
    rules = constrained.grammar.rules
    for name in needed:
        if not any(rule.head == name for rule in rules):
            raise UnsuitableGrammar(f"{name} has no rules")
    return [
        _Entry(rule.head, rule.body, constrained.constraints.get(index, ALWAYS))
        for index, rule in enumerate(rules)
    ]


def _assemble(like: Grammar, entries: Iterable[_Entry], start: str | None = None) -> ConstrainedGrammar:
    rules: list[Rule] = []
    constraints = {}
    for head, body, constraint in entries:
        simple = simplify(constraint)
        if simple != NEVER:
            if simple != ALWAYS:
                constraints[len(rules)] = simple
            rules.append(Rule(head, body))
    return ConstrainedGrammar(Grammar(tuple(rules), start or like.start, like.terminals), constraints)


def _checked(
    before: ConstrainedGrammar, entries: Iterable[_Entry], reason: str, start: str | None = None
) -> ConstrainedGrammar:
    after = _assemble(before.grammar, entries, start)
    if not same_structure(to_plain(before).grammar, to_plain(after).grammar):
        raise UnsuitableGrammar(f"the trees would change: {reason}")
    return after


def _check_paths(entries: Iterable[_Entry], parents: set[str], children: set[str]) -> None:
    """A node is to come or go between these parents and children, so no domination may look there."""
    for entry in entries:
        for predicate in predicates(entry.constraint):
            if isinstance(predicate, Domination):
                for parent, child in pairwise((*predicate.above, entry.head, *predicate.below)):
                    if parent in parents and child in children:
                        raise UnsuitableGrammar(f"a constraint depends on {parent} being just above {child}")


def _restrict(entry: _Entry, constraint: Constraint) -> _Entry:
    return entry._replace(constraint=All((entry.constraint, constraint)))


def _inward(entry: _Entry, slot: int) -> Context:
    """The context of a rule, as one of its children sees it."""
    outer = Context() if entry.constraint == ALWAYS else entry.constraint
    if not isinstance(outer, Context):
        raise UnsuitableGrammar(f"to be merged, `{Rule(entry.head, entry.body)}` may have only one context")
    return Context(outer.left + entry.body[:slot], entry.body[slot + 1 :] + outer.right)


def _replace_all(body: Symbols, repeated: Symbols, name: str) -> Symbols:
    result: list[str] = []
    for symbol in body:
        result.append(symbol)
        if tuple(result[-len(repeated) :]) == repeated:
            result[-len(repeated) :] = [name]
    return tuple(result)


def _rename(symbols: Symbols, names: Mapping[str, str]) -> Symbols:
    return tuple(names.get(symbol, symbol) for symbol in symbols)


def _rename_within(constraint: Constraint, names: Mapping[str, str]) -> Constraint:
    def leaf(predicate: Predicate) -> Constraint:
        return type(predicate)(*(_rename(side, names) for side in sides(predicate)))

    return fold(inside_out(constraint), leaf, Not, lambda kind, parts: kind(tuple(parts)))
