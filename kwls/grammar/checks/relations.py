"""Cases of predicates and functions that can't count, and tests that come before what they need."""

from collections.abc import Iterable, Iterator

from kwls.grammar.checks.review import Review, hole_of, operations_at
from kwls.grammar.operations import Assignment, Given, Performed, terms_of
from kwls.grammar.relations import Case, Relation, Tested
from kwls.grammar.terms import Pattern, is_plain, named_variables, variables
from kwls.text.diagnostics import Related
from kwls.text.positions import Location
from kwls_parsers.affix import Form, Term, Variable
from kwls_parsers.keywords import Production, leaves


def check(review: Review) -> None:
    for relation in review.language.relations:
        _check_cases(review, relation)
    for production in review.productions:
        _check_statement(review, production)
    for rule in review.rules:
        for call in rule.rule.body:
            if isinstance(meaning := review.language.vocabulary.meanings.get(call.symbol), Performed):
                _check_tests(review, rule.location, terms_of(meaning.operation), set(meaning.inputs))


def _check_cases(review: Review, relation: Relation) -> None:
    for place, case in enumerate(relation.cases):
        assert case.location is not None
        earlier = next((each for each in relation.cases[:place] if _covers(each, case)), None)
        if earlier and earlier.location:
            message = "this case never counts, since an earlier one takes all that it would"
            related = Related(earlier.location, "the earlier case")
            review.warn(case.location, "unused-definition", message, related)
        known = variables([*case.patterns, *(each.pattern for each in case.conditions)])
        for name in named_variables([case.result] if case.result else []):
            if name not in known:
                review.warn(case.location, "bad-affix", f"nothing in this case gives {name} a value")


def _covers(first: Case, second: Case) -> bool:
    bindings: dict[str, Term] = {}

    def fits(general: Term, special: Term) -> bool:
        if isinstance(general, Variable):
            return bindings.setdefault(general.name, special) == special
        if not (is_plain(general) and isinstance(special, Form) and type(special) is Form):
            return general == special and not variables([general])
        return general.name == special.name and all(map(fits, general.args, special.args))

    return not first.conditions and all(map(fits, first.patterns, second.patterns))


def _check_statement(review: Review, production: Production) -> None:
    options = (each for each in production.tag.operations if isinstance(each, Given | Assignment))
    known = set(variables(term for each in options for term in each.terms))
    for leaf in leaves(production.items):
        part = hole_of(leaf) or leaf.tag.receiver
        for terms in (part.terms if part else (), *map(terms_of, operations_at(leaf))):
            _check_tests(review, leaf.tag.location, terms, known)
            known.update(variables(terms))


def _check_tests(review: Review, location: Location, terms: Iterable[Pattern], known: set[str]) -> None:
    known = set(known)
    for name in (name for term in terms for name in _too_early(term, known)):
        message = (
            f"{name} has no value yet here, and this predicate can't give it one; "
            f"test it with `where`, after the place that sets {name}"
        )
        review.warn(location, "bad-affix", message)


def _too_early(term: Pattern, known: set[str]) -> Iterator[str]:
    """Adds the term's variables to those that are `known`."""
    if isinstance(term, Tested):
        predicate = term.predicate
        is_inferred = predicate.domain and predicate.domain.is_inferred
        for place, part in enumerate(term.args, 1):
            if not is_inferred and any(_only_tests(case, place) for case in predicate.cases):
                yield from (name for name in named_variables([part]) if name not in known)
    for part in term.args if isinstance(term, Form) and not isinstance(term, Tested) else ():
        yield from _too_early(part, known)
    known.update(variables([term]))


def _only_tests(case: Case, place: int) -> bool:
    """Whether the case needs the value in that place, as it can't work it out from the others."""
    others = [
        *case.patterns[:place],
        *case.patterns[place + 1 :],
        *(each.pattern for each in case.conditions),
    ]
    return not set(named_variables([case.patterns[place]])) <= set(variables(others))
