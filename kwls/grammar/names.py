"""Kinds of name, and what a grammar can do with one."""

from enum import StrEnum
from functools import cached_property

from attrs import define, field, frozen

from kwls.grammar.lexing.tokens import TokenKind
from kwls.grammar.terms import Domain, Pattern
from kwls.text.positions import Location
from kwls_parsers.affix import Value


@define(eq=False, slots=False)
class Namespace:
    """By default a name is visible from its declaration to the end of its scope, and may hide an outer one.

    docs/notation.md says what each option changes. `messages` are the author's, by diagnostic code.
    """

    name: str
    location: Location | None
    called: str
    doc: str = ""
    domains: tuple[Domain | None, ...] = ()
    highlight: str = "variable"
    hoisted: bool = False
    exported: bool = False
    is_global: bool = False
    local: bool = False
    redeclarable: bool = False
    unique: bool = False
    numeric: bool = False
    single: bool = False
    may_be_unused: bool = False
    may_be_undefined: bool = False
    ignore_case: bool = False
    statement_type: str | None = None
    builtins: dict[str, tuple[Value, ...]] = field(factory=dict)
    spellings: dict[str, str] = field(factory=dict)
    """Each built-in name as the grammar writes it. Like `builtins`, it goes by key."""
    messages: dict[str, str] = field(factory=dict)

    @cached_property
    def is_verbatim(self) -> bool:
        """Whether a name is its own key."""
        return not (self.single or self.numeric or self.statement_type or self.ignore_case)

    def key(self, text: str) -> str:
        """What two spellings of one name have in common."""
        if self.single:
            return ""
        if self.numeric:
            return text.lstrip("0") or "0"
        if self.statement_type:
            text = " ".join(text.split())
        return text.upper() if self.ignore_case else text


class Verb(StrEnum):
    DECLARES = "declares"
    USES = "uses"
    BINDS = "binds"
    """Declares the name, unless it is declared already."""


@frozen(cache_hash=True)
class Action:
    verb: Verb
    namespace: Namespace
    terms: tuple[Pattern, ...] = ()
    outer: bool = False
    inner: bool = False
    follows: bool = field(default=False, eq=False)
    """Whether a place further left sets one of its variables. That only changes how a mismatch is worded."""


@frozen(eq=False)
class Role:
    """A terminal for those tokens of a kind that name something in `among`, and nothing in `unless`."""

    name: str
    location: Location
    token: TokenKind
    among: tuple[Namespace, ...]
    unless: tuple[Namespace, ...] = ()
    doc: str = ""
