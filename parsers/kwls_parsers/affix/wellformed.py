"""Well-formedness of extended affix grammars (Watt, section 3.2)."""

from collections.abc import Iterator
from typing import Final, Literal, TypeAlias

from attrs import frozen

from kwls_parsers.affix.grammar import AffixGrammar, AffixRule, Call, Term, Variable, variables
from kwls_parsers.engine import UnsuitableGrammar

Kind: TypeAlias = Literal[
    "bad-head",
    "unknown-symbol",
    "wrong-arity",
    "undefined-variable",
    "used-too-early",
    "unknown-domain",
    "wrong-form",
    "domain-clash",
]

_WORDING: Final[dict[Kind, str]] = {
    "bad-head": "{} is a terminal or a predicate, so it can't have a rule",
    "unknown-symbol": "{} is no terminal or predicate, and has no rule or signature",
    "wrong-arity": "{} has the wrong number of affixes",
    "undefined-variable": "{} never gets a value",
    "used-too-early": "{} is used before it gets a value",
    "unknown-domain": "the domain {} is not defined",
    "wrong-form": "the form {} is not in the domain of its position, or has the wrong number of parts",
    "domain-clash": "{} stands in positions of different domains",
}
_UNRUNNABLE: Final = ("bad-head", "wrong-arity", "undefined-variable", "used-too-early")


@frozen
class Problem:
    """`position` is an index into the rule's body, or -1 for its head. `name` is what is at fault."""

    rule: int
    position: int
    kind: Kind
    name: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {_WORDING[self.kind].format(self.name)}"


def check(grammar: AffixGrammar) -> list[Problem]:
    """Every problem, by rule. A name has each kind of problem at most once in a rule."""
    known = {rule.head.symbol for rule in grammar.rules}
    known.update(grammar.terminals, grammar.predicates, grammar.signatures)
    problems: dict[tuple[int, Kind, str], Problem] = {}
    for index, rule in enumerate(grammar.rules):
        for position, kind, name in _check_rule(grammar, rule, known):
            problems.setdefault((index, kind, name), Problem(index, position, kind, name))
    return list(problems.values())


def require_runnable(grammar: AffixGrammar) -> None:
    """Refuse a grammar whose affixes can't be worked out from left to right."""
    if "" in grammar.terminals:
        raise UnsuitableGrammar("the empty string ends the input, so it can't be a terminal")
    if problems := [str(problem) for problem in check(grammar) if problem.kind in _UNRUNNABLE]:
        raise UnsuitableGrammar("; ".join(problems))


def _check_rule(grammar: AffixGrammar, rule: AffixRule, known: set[str]) -> Iterator[tuple[int, Kind, str]]:
    if rule.head.symbol in grammar.terminals or rule.head.symbol in grammar.predicates:
        yield -1, "bad-head", rule.head.symbol
        return
    domains: dict[str, str] = {}
    is_understood = True
    for position, call in enumerate((rule.head, *rule.body), -1):
        if call.symbol not in known:
            yield position, "unknown-symbol", call.symbol
        if len(call.args) != len(grammar.signature(call)):
            yield position, "wrong-arity", call.symbol
            is_understood = False
        else:
            yield from ((position, kind, name) for kind, name in _check_domains(grammar, call, domains))
    # With the wrong number of affixes, nobody can say which of them define their variables.
    if is_understood:
        yield from _check_flow(grammar, rule)


def _check_flow(grammar: AffixGrammar, rule: AffixRule) -> Iterator[tuple[int, Kind, str]]:
    given, results = grammar.split(rule.head)
    defined = set(variables(*given))
    early = []
    for position, call in enumerate(rule.body):
        inherited, derived = grammar.split(call)
        early += [(position, name) for name in variables(*inherited) if name not in defined]
        defined.update(variables(*derived))
    early += [(-1, name) for name in variables(*results) if name not in defined]
    for position, name in early:
        yield position, "used-too-early" if name in defined else "undefined-variable", name


def _check_domains(grammar: AffixGrammar, call: Call, domains: dict[str, str]) -> Iterator[tuple[Kind, str]]:
    pending: list[tuple[Term, str | None]]
    pending = list(zip(call.args, (place.domain for place in grammar.signature(call)), strict=True))
    for term, domain in pending:
        if domain is not None and domain not in grammar.domains:
            yield "unknown-domain", domain
        elif isinstance(term, Variable):
            if domain is not None and domains.setdefault(term.name, domain) != domain:
                yield "domain-clash", term.name
        elif domain is None:
            pending += ((arg, None) for arg in term.args)
        elif (parts := grammar.domains[domain].get(term.name)) is None or len(parts) != len(term.args):
            yield "wrong-form", term.name
        else:
            pending += zip(term.args, parts, strict=True)
