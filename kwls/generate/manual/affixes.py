"""What rules and statements say of their affixes, in the words of the notation."""

from collections.abc import Iterable, Iterator

from kwls.grammar.names import Action, Namespace
from kwls.grammar.operations import Assignment, Fill, Given, Gives, Inclusion, Operation
from kwls.grammar.relations import Condition
from kwls.grammar.spelling import spell_term
from kwls.grammar.statements import Demands, StatementForm
from kwls.grammar.terms import PART, Domain, Pattern, named_variables, part_name


def with_domains(name: str, domains: tuple[Domain | None, ...]) -> str:
    return f"{name}({', '.join(map(part_name, domains))})" if domains else name


def bracketed(terms: Iterable[Pattern]) -> str:
    """Nothing, if they take any value."""
    texts = [*map(spell_term, terms)]
    return f"({', '.join(texts)})" if any(text != PART for text in texts) else ""


def result(terms: tuple[Pattern, ...]) -> str:
    return f"→ {', '.join(map(spell_term, terms))}" if terms else ""


def conditions(found: Iterable[Condition]) -> str:
    return " and ".join(f"{spell_term(each.subject)} is {spell_term(each.pattern)}" for each in found)


def after_symbol(actions: Iterable[Action], given: Iterable[Gives], others: Iterable[Operation]) -> str:
    """With a space before each clause. An action is left out unless it says where a variable comes from."""
    telling = (each for each in actions if named_variables(each.all_terms))
    clauses = [" or ".join(map(_action, each.choices)) for each in telling]
    clauses += [f"with {_named(each.kind, each.terms)}" for each in given]
    return "".join(f" {each}" for each in (*clauses, *_clauses(others)))


def after_hole(actions: Iterable[Action], demands: Demands | None) -> str:
    return after_symbol(actions, demands.given if demands else (), demands.clauses if demands else ())


def statement_remark(form: StatementForm, default: tuple[Pattern, ...]) -> str:
    """`default` is the result that its type gives."""
    return "; ".join(filter(None, (result(form.result or default), *_clauses(form.operations))))


def _named(kind: Namespace, terms: tuple[Pattern, ...]) -> str:
    return kind.name + bracketed(terms)


def _action(action: Action) -> str:
    verb = "calls" if action.is_call else "picks" if action.is_pick else action.verb.value
    scope = "" if action.within is None else f" in {spell_term(action.within)}"
    return f"{verb} {_named(action.namespace, action.terms)}{scope}"


def _clauses(operations: Iterable[Operation]) -> Iterator[str]:
    for each in operations:
        match each:
            case Condition():
                yield f"where {conditions([each])}"
            case Assignment(variable, None):
                yield f"opens scope {variable.name}"
            case Assignment(variable, term):
                yield f"sets {variable.name} to {spell_term(term)}"
            case Inclusion((scope,)):
                yield f"includes {spell_term(scope)}"
            case Fill(kind, terms):
                yield f"fills {_named(kind, terms)}"
            case Given(kind, terms) | Gives(kind, terms):
                yield f"{'given' if isinstance(each, Given) else 'gives'} {_named(kind, terms)}"
