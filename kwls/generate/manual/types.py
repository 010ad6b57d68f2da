"""The manual's section on types: domains, predicates, functions and inherited affixes."""

from kwls.generate.manual import affixes
from kwls.generate.manual.elements import Html, code, codes, element, joined, note, prose, row, table
from kwls.grammar.language import Language
from kwls.grammar.names import Namespace
from kwls.grammar.relations import Case, Relation
from kwls.grammar.spelling import spell_term
from kwls.grammar.terms import BUILT_IN_DOMAINS, PLACEHOLDER, Domain, part_name
from kwls_parsers.affix import Form

_INFERRED = "Programs needn't write these: they follow from how values are used."


def section(language: Language) -> Html:
    domains = (row(code(name), _values(each)) for name, each in language.domains.items())
    inherited = table(
        ("Affix", "Meaning"), (_inherited(each) for each in language.namespaces.values() if each.is_inherited)
    )
    about = note("These are set further out, by gives or with, and read at any depth inside, by given.")
    return joined(
        (
            table(("Domain", "Values"), domains),
            *map(_relation, language.relations),
            *((element("h3", "Inherited affixes"), about, inherited) if inherited else ()),
        )
    )


def _parts(form: tuple[str | Domain, ...]) -> list[str]:
    def is_word(part: str | Domain) -> bool:
        return isinstance(part, str) and (part not in BUILT_IN_DOMAINS or len(form) == 1)

    return [part_name(part) if is_word(part) else f"<{part_name(part)}>" for part in form]


def _values(domain: Domain) -> Html:
    def shown(form: tuple[str | Domain, ...], template: str) -> Html:
        parts = [part for part in _parts(form) if part.startswith("<")]
        text = PLACEHOLDER.sub(lambda found: parts[int(found[1]) - 1], template)
        return note("Messages write ", code(" ".join(_parts(form))), " as ", code(text), ".")

    forms = codes(" ".join(_parts(form)) for form in domain.forms)
    inferred = note(_INFERRED) if domain.is_inferred else ""
    return joined((forms, prose(domain.doc), inferred, *(shown(*each) for each in domain.shown.items())))


def _relation(relation: Relation) -> Html:
    """A column that would be empty is left out."""
    headings = ("Of", "Gives", "If", "") if relation.is_function else ("Value", "Is", "If", "Because")
    rows = [_cells(relation, case) for case in relation.cases]
    filled = [place for place in range(len(headings)) if any(each[place] for each in rows)]
    otherwise = "it is an error" if relation.is_function else "it doesn't hold"
    return joined(
        (
            element("h3", relation.heading.replace("->", "→")),
            prose(relation.doc),
            table((headings[at] for at in filled), (row(*(each[at] for at in filled)) for each in rows)),
            note(f"The first row that fits counts. If none does, {otherwise}."),
        )
    )


def _cells(relation: Relation, case: Case) -> tuple[str, ...]:
    condition = code(affixes.conditions(case.conditions)) if case.conditions else ""
    if case.result is not None:
        return (
            code(spell_term(Form(relation.name, case.patterns))),
            code(spell_term(case.result)),
            condition,
            "",
        )
    phrase = "not " * case.is_denial + spell_term(Form(relation.name, case.patterns[1:]))
    return code(spell_term(case.patterns[0])), code(phrase), condition, case.message or ""


def _inherited(affix: Namespace) -> Html:
    message = affix.messages.get("not-allowed")
    unset = note(f"Where nothing sets it: {message}") if message else ""
    return row(code(affixes.with_domains(affix.name, affix.domains)), joined((prose(affix.doc), unset)))
