"""Affix domains, and the terms with which statements pass affixes between their holes."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Final, TypeAlias

from attrs import define, field, frozen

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

SHOWN_AS = "\0"
"""In the name of a form, what follows this is how messages write it, with `{1}` for its first part."""
PLACEHOLDER = re.compile(r"\{([0-9]{1,2})\}")
VARIABLE_IN_MESSAGE = re.compile(r"\{(\w+)\}")

_LONGEST_SHOWN = 120
_MOST_PIECES = 1_000


@define(eq=False)
class Domain:
    """Each form is a run of words and of the domains of its parts. `shown` has how messages write some."""

    name: str
    location: Location | None
    doc: str = ""
    forms: list[tuple["str | Domain", ...]] = field(factory=list)
    shown: dict[tuple["str | Domain", ...], str] = field(factory=dict)
    is_inferred: bool = False
    is_loose: bool = False


SCOPE: Final = Domain("scope", None)
IDENTITY: Final = Domain("identity", None)
BUILT_IN_DOMAINS: Final[dict[str, Domain | None]] = {"token": None, "scope": SCOPE, "identity": IDENTITY}
"""None is the domain of tokens' texts."""


@frozen
class Computed(Form):
    """A term that only the checker can build or match. To the affix engine and to `build`, it is anything."""


@frozen
class Inferred(Computed):
    """Holds a term of an inferred domain. Matching it makes a constraint."""


@frozen
class Text(Computed):
    """The text of a token, which is its `name`."""


@frozen
class New(Computed):
    """An identity that differs from all others."""


@frozen
class Passed(Computed):
    """In a hole of a declared statement: the one of its signature's affixes that has this `index`."""

    index: int = 0


@frozen(eq=False)
class Shapes:
    """The ways in which some inferred affixes can go together. Each row starts with another form.

    `phrase` says what the first affix must be, as the name of a form whose parts are the others. Without
    one, messages list the forms. If it `is_loose`, each place in a signature with these shapes has its own.
    """

    rows: tuple[tuple[Term, ...], ...]
    phrase: str = ""
    is_loose: bool = False


def form_name(form: Iterable[str | Domain | None]) -> str:
    return " ".join(word if isinstance(word, str) else PART for word in form)


def part_name(part: str | Domain | None) -> str:
    return part if isinstance(part, str) else part.name if part else "token"


def variables(terms: Iterable[Pattern]) -> list[str]:
    found = []
    for term in terms:
        if isinstance(term, Variable):
            found.append(term.name)
        elif isinstance(term, Form):
            found += variables(term.args)
    return found


def named_variables(terms: Iterable[Pattern]) -> list[str]:
    """Each once, and without those that stand for a `_`."""
    return [name for name in dict.fromkeys(variables(terms)) if not name.startswith(ANONYMOUS)]


def shown_variables(message: str | None) -> list[str]:
    return [name for name in VARIABLE_IN_MESSAGE.findall(message or "") if name not in ("needed", "found")]


def is_plain(term: Pattern) -> bool:
    """Whether the affix engine can build and match it by itself."""
    return not isinstance(term, Form) or (not isinstance(term, Computed) and all(map(is_plain, term.args)))


def build(term: Pattern, bindings: Bindings) -> Value:
    """A variable without a value gives ANY."""
    if isinstance(term, Variable):
        return bindings.get(term.name, ANY)
    if isinstance(term, Inferred):
        return build(term.args[0], bindings)
    if isinstance(term, Computed):
        return term.name if isinstance(term, Text) else ANY
    if isinstance(term, Form):
        return affix(term.name, *(build(part, bindings) for part in term.args))
    return term


def simplest(term: Pattern) -> Pattern:
    value = build(term, {}) if is_plain(term) and not named_variables([term]) else term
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
    if value is ANY or isinstance(term, Computed):
        return True
    return (
        isinstance(value, Affix)
        and value.name == term.name
        and all(match(part, inner, bindings) for part, inner in zip(term.args, value.args, strict=True))
    )


@lru_cache(maxsize=1024)
def _pieces(name: str) -> tuple[str | int, ...]:
    """The texts that a form is written with, and between them the indexes of its parts."""
    words, is_shown, template = name.partition(SHOWN_AS)
    if not is_shown:
        numbers = iter(range(1, len(words) + 1))
        template = " ".join(f"{{{next(numbers)}}}" if word == PART else word for word in words.split())
    return tuple(
        int(each) - 1 if place % 2 else each for place, each in enumerate(PLACEHOLDER.split(template))
    )


def show(value: Value, name_of: Callable[[Value], str | None] | None = None) -> str:
    """A value in the author's own words. `name_of` may know a better name for it, or for a part of it."""
    text, pending = "", [value]
    for _ in range(_MOST_PIECES):
        if not pending or len(text) > _LONGEST_SHOWN:
            break
        value = pending.pop()
        if name_of and type(value) is not str and (name := name_of(value)) is not None:
            text += name
        elif value is ANY:
            text += "anything"
        elif isinstance(value, Affix):
            pieces = reversed(_pieces(value.name))
            pending += (each if isinstance(each, str) else value.args[each] for each in pieces)
        elif type(value) is not tuple:
            text += str(value)
    return shorten(text, _LONGEST_SHOWN)
