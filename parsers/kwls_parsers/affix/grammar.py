"""Extended affix grammars (Watt, section 3.1), with predicates and terminals that have affixes (4.8)."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from attrs import field, frozen

from kwls_parsers.affix.values import Value
from kwls_parsers.grammar import Grammar, Rule


@frozen
class Variable:
    name: str

    def __str__(self) -> str:
        return self.name


@frozen
class Form:
    """In an applied position it builds an affix; in a defining position it matches one."""

    name: str
    args: tuple["Term", ...] = ()


Term: TypeAlias = Variable | Form


def subterms(term: Term) -> Iterator[Term]:
    """The term and all its parts, each before its own parts, from left to right."""
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if isinstance(term, Form):
            pending += reversed(term.args)


def variables(*terms: Term) -> tuple[str, ...]:
    """The names of the variables in the terms, each once, from left to right."""
    names = (part.name for term in terms for part in subterms(term) if isinstance(part, Variable))
    return tuple(dict.fromkeys(names))


@frozen
class Call:
    """A nonterminal, a predicate or a terminal. A terminal may derive its text, then its token's index."""

    symbol: str
    args: tuple[Term, ...] = ()


@frozen
class AffixRule:
    head: Call
    body: tuple[Call, ...]


@frozen
class Inherited:
    """An affix position whose value is known before the symbol is read."""

    domain: str | None = None


@frozen
class Derived:
    """An affix position whose value is known once the symbol has been read."""

    domain: str | None = None


Signature: TypeAlias = tuple[Inherited | Derived, ...]


@frozen
class Predicate:
    """`function(host, *inherited)` gives the derived affixes, or None to fail.

    In a call, the inherited positions come first. One that `may_wait` can be called after those of later
    children, so it causes no conflict in the middle of a rule. It still sets its variables first.

    One that is `about` a symbol gets three indexes of tokens before its affixes: where its rule starts, and
    where that symbol starts and stops. Symbols count from 0, without predicates, and -1 is the rule so far.
    """

    inherited: int
    derived: int
    function: Callable[..., tuple[Any, ...] | None]
    may_wait: bool = field(default=False, kw_only=True)
    about: int | None = field(default=None, kw_only=True)


@frozen
class AffixGrammar:
    """A rule is known by its index. A nonterminal without a signature has no affixes.

    `domains` gives, for each domain, its forms and the domains of their parts (None for any).
    """

    rules: tuple[AffixRule, ...]
    start: str
    terminals: frozenset[str]
    signatures: Mapping[str, Signature] = field(factory=dict)
    predicates: Mapping[str, Predicate] = field(factory=dict)
    domains: Mapping[str, Mapping[str, tuple[str | None, ...]]] = field(factory=dict)

    @cached_property
    def skeleton(self) -> Grammar:
        """The same rules, at the same indices, without affixes and predicates."""
        rules = tuple(
            Rule(
                rule.head.symbol,
                tuple(call.symbol for call in rule.body if call.symbol not in self.predicates),
            )
            for rule in self.rules
        )
        return Grammar(rules, self.start, self.terminals)

    def signature(self, call: Call) -> Signature:
        if call.symbol in self.terminals:
            return (Derived(),) * min(len(call.args), 2)
        if predicate := self.predicates.get(call.symbol):
            return (Inherited(),) * predicate.inherited + (Derived(),) * predicate.derived
        return self.signatures.get(call.symbol, ())

    def split(self, call: Call) -> tuple[list[Term], list[Term]]:
        """The terms in the inherited positions of a call, and those in the derived ones."""
        inherited: list[Term] = []
        derived: list[Term] = []
        for position, term in zip(self.signature(call), call.args, strict=False):
            (inherited if isinstance(position, Inherited) else derived).append(term)
        return inherited, derived

    def is_left_recursive(self, rule: AffixRule) -> bool:
        pending = [call.symbol for call in rule.body if call.symbol not in self.predicates][:1]
        seen = set(pending)
        for symbol in pending:
            new = self._first_symbols.get(symbol, set()) - seen
            seen |= new
            pending += new
        return rule.head.symbol in seen

    @cached_property
    def _first_symbols(self) -> dict[str, set[str]]:
        first: dict[str, set[str]] = {}
        for rule in self.skeleton.rules:
            first.setdefault(rule.head, set()).update(rule.body[:1])
        return first


@frozen
class Failure:
    """A match or a predicate that failed.

    `position` is an index into the rule's body, or -1 for a match of the head's inherited affixes.
    `start` and `stop` span that child's tokens, or the whole rule's for a predicate and for the head.
    For a match, `needed` is the pattern, with ANY for its unbound variables. For a predicate that failed,
    `needed` is None and `found` is the tuple of its inherited affixes.
    """

    rule: int
    position: int
    start: int
    stop: int
    found: Value
    needed: Value | None
