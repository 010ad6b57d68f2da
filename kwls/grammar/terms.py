"""Affix domains, and the terms with which statements pass affixes between their holes."""

from collections.abc import Iterable
from typing import TypeAlias

from attrs import define, field

from kwls.text.positions import Location
from kwls.text.wording import shorten
from kwls_parsers.affix import ANY, Affix, Form, Term, Value, Variable, affix, unify

PART = "_"
"""Stands for a part in the name of a form, as in `list of _`."""

ANONYMOUS = " "
"""Starts the name of a variable that stands for a `_`."""

Bindings: TypeAlias = dict[str, Value]
Pattern: TypeAlias = Term | Affix
"""A term, or a value where the term had no variables but `_`."""

_LONGEST_SHOWN = 120


@define(eq=False)
class Domain:
    """Each form is a run of words and of the domains of its parts."""

    name: str
    location: Location
    doc: str = ""
    forms: list[tuple["str | Domain", ...]] = field(factory=list)


def form_name(form: Iterable[str | Domain | None]) -> str:
    return " ".join(word if isinstance(word, str) else PART for word in form)


def variables(terms: Iterable[Pattern]) -> list[str]:
    found = []
    for term in terms:
        if isinstance(term, Variable):
            found.append(term.name)
        elif isinstance(term, Form):
            found += variables(term.args)
    return found


def build(term: Pattern, bindings: Bindings) -> Value:
    """A variable without a value gives ANY."""
    if isinstance(term, Variable):
        return bindings.get(term.name, ANY)
    if isinstance(term, Form):
        return affix(term.name, *(build(part, bindings) for part in term.args))
    return term


def simplest(term: Pattern) -> Pattern:
    value = build(term, {}) if all(name.startswith(ANONYMOUS) for name in variables([term])) else term
    assert isinstance(value, Variable | Form | Affix)
    return value


def match(term: Pattern, value: Value, bindings: Bindings) -> bool:
    """Give the variables of `term` their values, which must agree with any that they have."""
    if isinstance(term, Variable):
        known = bindings.get(term.name)
        agreed = value if known is None else unify(known, value)
        if agreed is not None:
            bindings[term.name] = agreed
        return agreed is not None
    if not isinstance(term, Form):
        return term is value or unify(term, value) is not None
    if value is ANY:
        return True
    return (
        isinstance(value, Affix)
        and value.name == term.name
        and all(match(part, inner, bindings) for part, inner in zip(term.args, value.args, strict=True))
    )


def show(value: Value) -> str:
    """A value in the author's own words."""
    words: list[str] = []
    pending = [value]
    while pending and len(words) < _LONGEST_SHOWN:
        value = pending.pop()
        if value is ANY:
            words.append("anything")
        elif isinstance(value, Affix):
            parts = iter(value.args)
            pending += reversed([next(parts) if word == PART else word for word in value.name.split()])
        else:
            words.append(str(value))
    return shorten(" ".join(words), _LONGEST_SHOWN)
