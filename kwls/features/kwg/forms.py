"""What may come next in a half-written affix. Forms may be recursive, so this is Earley's recogniser."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from kwls.grammar.notation.affixes import OpenTerm
from kwls.grammar.terms import Domain


class _Item(NamedTuple):
    domain: Domain | None
    rest: tuple[str | Domain, ...]
    start: int


def next_parts(term: OpenTerm) -> list[str | Domain]:
    """The words that would go on with a form, and the domains of which a value may start."""
    found: list[str | Domain] = [term.domain] if term.domain else []
    for words in term.levels:
        found = _after((each for each in found if isinstance(each, Domain)), words, dict(term.variables))
    return found


def _after(
    domains: Iterable[Domain], words: Sequence[str | None], variables: Mapping[str, Domain | None]
) -> list[str | Domain]:
    chart = [[_Item(None, (domain,), 0) for domain in domains]]
    _close(chart)
    for word in words:
        waiting = [item for item in chart[-1] if item.rest]
        # A word of a form could be a variable of some other domain, but is hardly meant as one.
        taking = [item for item in waiting if item.rest[0] == word] or [
            item for item in waiting if _is_value(word, item.rest[0], variables)
        ]
        chart.append(list(map(_moved, taking)))
        _close(chart)
    parts = (
        item.rest[0]
        for item in chart[-1]
        if item.rest and (item.start < len(words) or isinstance(item.rest[0], Domain))
    )
    return list(dict.fromkeys(parts))


def _moved(item: _Item) -> _Item:
    return item._replace(rest=item.rest[1:])


def _is_value(word: str | None, part: str | Domain, variables: Mapping[str, Domain | None]) -> bool:
    """A variable or a bracket is a whole value."""
    if isinstance(part, str) or any(word in form for form in part.forms):
        return False
    return word is None or variables.get(word, part) is part


def _close(chart: list[list[_Item]]) -> None:
    items, seen = chart[-1], set(chart[-1])
    for item in items:
        if not item.rest:
            new = [_moved(each) for each in chart[item.start] if each.rest[:1] == (item.domain,)]
        elif isinstance(domain := item.rest[0], Domain):
            new = [_Item(domain, form, len(chart) - 1) for form in domain.forms]
        else:
            continue
        items += [each for each in dict.fromkeys(new) if each not in seen]
        seen.update(new)
