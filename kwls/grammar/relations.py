"""The predicates and functions that a grammar defines on its affixes, and the terms that use them."""

from functools import cached_property

from attrs import define, field, frozen

from kwls.grammar.terms import IDENTITY, Computed, Domain, Pattern, Shapes, form_name, part_name
from kwls.text.positions import Location
from kwls_parsers.affix import Term


@frozen
class Condition:
    """`where SUBJECT is PATTERN`. Matching the pattern may set variables."""

    subject: Pattern
    pattern: Pattern
    message: str | None = None

    @property
    def terms(self) -> tuple[Pattern, ...]:
        return self.subject, self.pattern


@frozen
class Case:
    """One line of a predicate or function. That of a predicate says no if it `is_denial`."""

    patterns: tuple[Term, ...]
    conditions: tuple[Condition, ...] = ()
    result: Term | None = None
    is_denial: bool = False
    message: str | None = None
    location: Location | None = None


@define(eq=False, slots=False)
class Relation:
    """A predicate on `domain`, or a function that gives one of its values. The first case that fits counts.

    Its `phrase` is written like a form, and for a predicate it is what comes after `is`. Without a
    `location`, it is built in.
    """

    domain: Domain | None
    phrase: tuple[str | Domain | None, ...]
    is_function: bool
    location: Location | None = None
    doc: str = ""
    message: str | None = None
    cases: list[Case] = field(factory=list)

    @cached_property
    def name(self) -> str:
        return form_name(self.phrase)

    @cached_property
    def heading(self) -> str:
        """As its section has it. No two have the same."""
        phrase, domain = " ".join(map(part_name, self.phrase)), part_name(self.domain)
        return f"{phrase} -> {domain}" if self.is_function else f"{domain} is {phrase}"

    @cached_property
    def shapes(self) -> Shapes:
        """For a predicate on an inferred domain."""
        return Shapes(
            tuple(case.patterns for case in self.cases), self.name, bool(self.domain and self.domain.is_loose)
        )


@frozen
class Applied(Computed):
    """The result of a function."""

    function: Relation = field(kw_only=True)


@frozen
class Tested(Computed):
    """Matches the values of which a predicate holds."""

    predicate: Relation = field(kw_only=True)


@frozen
class OneOf(Computed):
    """Matches what one of its parts does, or if it is `negated`, all else.

    In an inferred domain it has `shapes`, which take the values of its variables.
    """

    negated: bool = False
    shapes: Shapes | None = field(default=None, eq=False)


EQUAL_TO = "equal to _"

BUILT_IN_RELATIONS = (
    Relation(None, ("less", "than", None), False),
    Relation(None, ("equal", "to", None), False),
    Relation(IDENTITY, ("less", "than", IDENTITY), False),
    Relation(None, ("length", "of", None), True),
)
