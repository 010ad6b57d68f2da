"""Affixes that never get a value, and declarations that could never take effect."""

from collections import defaultdict

from attrs import evolve

from kwls.grammar.checks.review import Review, hole_of, operations_of
from kwls.grammar.expressions import Alternative, ExpressionClass
from kwls.grammar.names import Action, Verb
from kwls.grammar.operations import Assignment, Gives, Performed, terms_of
from kwls.grammar.predicates import SAME
from kwls.grammar.statements import PatternSyntax, StatementForm
from kwls.grammar.terms import ANONYMOUS, Inferred, named_variables, variables
from kwls.text.diagnostics import Related
from kwls.text.positions import Location
from kwls_parsers import affix
from kwls_parsers.keywords import Keyword, Policy, Production, Statement, Vertex, leaves
from kwls_parsers.keywords.grammar import Succession


def check(review: Review) -> None:
    for expression in review.language.vocabulary.classes.values():
        if expression in review.in_use and not review.is_unchanged(expression):
            _check_flow(review, expression)
            _check_results(review, expression)
    for production in review.productions:
        _check_declarations(review, production)
        _check_outline(review, production)
    for production in review.language.productions:
        _check_result(review, production)
    for vertex in review.graph.vertices:
        _check_shared_holes(review, vertex)
    for namespace in review.language.namespaces.values():
        if namespace.statement_type and namespace.location and review.language.policy is not Policy.PHRASE:
            message = "names can be statements only in a language that has a `pattern` with `phrase`"
            review.warn(namespace.location, "bad-grammar", message)


def _check_flow(review: Review, expression: ExpressionClass) -> None:
    # A class's own rules come first, and each other class has its turn.
    grammar = expression.affixed
    for problem in affix.check(evolve(grammar, rules=grammar.rules[: len(expression.own)])):
        message = f"the affixes of this rule can't be worked out: {str(problem).partition(': ')[2]}"
        review.error(expression.alternatives[problem.rule].location, "bad-affix", message)


def _check_results(review: Review, expression: ExpressionClass) -> None:
    rules: dict[Location, list[Alternative]] = defaultdict(list)
    for alternative in expression.own:
        rules[alternative.location].append(alternative)
    predicates, meanings = expression.vocabulary.predicates, expression.vocabulary.meanings
    for location, ways in rules.items():
        given = variables(
            term
            for way in ways
            for call in way.rule.body
            if predicates.get(call.symbol, SAME) is SAME
            or isinstance(meanings.get(call.symbol), Action | Performed)
            for term in call.args
        )
        for name in variables(ways[-1].rule.head.args):
            if name not in given and not name.startswith(ANONYMOUS):
                message = f"nothing in this rule gives {name} a value; write _ if any value will do"
                review.warn(location, "bad-affix", message)


def _check_declarations(review: Review, production: Production) -> None:
    """A variable that nothing sets is anything, unless it is inferred."""
    form: StatementForm = production.tag
    given, wanted = set[str](), [(form.location, term) for term in form.result]
    for leaf in leaves(production.items):
        if part := hole_of(leaf) or leaf.tag.receiver:
            given.update(variables(part.terms))
    for location, each in operations_of(production):
        if isinstance(each, Gives) or (isinstance(each, Action) and each.verb is not Verb.USES):
            wanted += [(location, term) for term in each.terms]
        else:
            given.update(variables([each.variable] if isinstance(each, Assignment) else terms_of(each)))
    for place, term in wanted:
        for name in () if isinstance(term, Inferred) else named_variables([term]):
            if name not in given and place:
                message = f"no hole of this statement gives {name} a value; write _ if any value will do"
                review.warn(place, "bad-affix", message)


def _check_result(review: Review, production: Production) -> None:
    form: StatementForm = production.tag
    type = review.language.types[production.type]
    is_inferred = all(each and each.is_inferred for each in type.domains)
    if form.location and not (form.result or type.result or form.refusal or is_inferred):
        message = f"this statement doesn't give {type.name} its affixes; add -> and them, or _ for any"
        review.warn(form.location, "bad-affix", message)


def _check_shared_holes(review: Review, vertex: Vertex) -> None:
    """Statements that start alike read an inner statement before it is known which of them is meant."""
    for arc in vertex.arcs:
        slots = (
            [leaf.tag for _, leaf in arc.leaves if leaf.tag.receiver]
            if isinstance(arc.label, Statement)
            else []
        )
        if other := next((each for each in slots if each.receiver != slots[0].receiver), None):
            message = f"this hole may also be {slots[0].text}; give both the same affixes"
            review.error(other.location, "bad-affix", message, Related(slots[0].location, "the other hole"))


def _check_outline(review: Review, production: Production) -> None:
    """What a file offers to others is found by the first keywords of its lines."""
    order = Succession(production)
    if all(isinstance(order.leaves[index], Keyword) for index in order.first - {order.end}):
        return
    for leaf in order.leaves:
        if hole := hole_of(leaf):
            actions = review.language.actions(hole)
            exports = any(each.namespace.exported and each.verb is not Verb.USES for each in actions)
            if exports or hole.imports or isinstance(hole.reads, PatternSyntax):
                what = (
                    "declare an exported name" if exports else "import" if hole.imports else "hold a pattern"
                )
                message = f"only a statement that starts with a keyword can {what}; give this one a keyword"
                review.error(leaf.tag.location, "bad-affix", message)
