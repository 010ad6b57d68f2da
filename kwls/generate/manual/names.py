"""The manual's section on kinds of name, and on the names that are built in."""

from collections.abc import Iterator

from kwls.generate.manual import affixes
from kwls.generate.manual.elements import Html, code, codes, element, joined, note, prose, row, table
from kwls.grammar.language import Language
from kwls.grammar.names import BuiltInName, Namespace
from kwls.grammar.spelling import spell_term
from kwls.grammar.terms import PART


def section(language: Language) -> Html:
    kinds = [each for each in language.namespaces.values() if not each.is_inherited]
    rows = (
        row(code(affixes.with_domains(each.name, each.domains)), _about(each), _visibility(each))
        for each in kinds
    )
    return joined((table(("Kind", "Meaning", "Visible"), rows), *map(_built_in, kinds)))


def _about(kind: Namespace) -> Html:
    return joined((prose(kind.doc) or kind.called, *(note(*each) for each in _facts(kind))))


def _facts(kind: Namespace) -> Iterator[tuple[str, ...]]:
    if kind.parent:
        yield "a kind of ", code(kind.parent.name)
    if kind.takes:
        yield "has parameters of the kind ", code(kind.takes.name)
    if kind.ignored and not kind.parent:
        yield "these characters don't count: ", codes(kind.ignored)
    facts = {
        "case does not matter": kind.ignore_case and not kind.parent,
        "need not be declared": kind.may_be_undefined,
        "must be used": "unused-name" in kind.messages,
        "a call may leave it out": kind.optional,
        "takes all further arguments": kind.repeated,
        "declarations of one name add up": kind.merged,
        "each use may have types of its own": kind.polymorphic,
        "each statement at the top of a file may give it another type": kind.afresh,
    }
    yield from ((fact,) for fact, holds in facts.items() if holds)


def _visibility(kind: Namespace) -> str:
    if kind.exported:
        return "in the whole file, and in those that see it"
    scope = "the file" if kind.is_global else "its scope"
    where = f"in all of {scope}" if kind.hoisted else f"from its declaration to the end of {scope}"
    where += ", but not in inner scopes" * kind.local + "; used only below its declaration" * kind.ordered
    return where + "; at the top of a file, also in those that see it" * kind.public


def _built_in(kind: Namespace) -> Html:
    """Names that have the same affixes and parameters share a row."""
    alike: dict[tuple[str, str], list[str]] = {}
    for each in kind.space.defined.values():
        if each.kind is kind:
            alike.setdefault((joined(map(_parameter, each.parameters), ", "), _type(each)), []).append(
                each.text
            )
    if not alike:
        return Html()
    has_parameters, has_types = (any(column) for column in zip(*alike, strict=True))
    headings = ("Names", *["Parameters"] * has_parameters, *["Gives" if kind.takes else "Type"] * has_types)
    rows = (
        row(element("p", codes(names)), *[parameters] * has_parameters, *[type and code(type)] * has_types)
        for (parameters, type), names in alike.items()
    )
    return joined((element("h3", f"Built in: {kind.name}"), table(headings, rows)))


def _type(name: BuiltInName) -> str:
    texts = [*map(spell_term, name.terms)]
    return ", ".join(texts) if any(text != PART for text in texts) else ""


def _parameter(parameter: BuiltInName) -> Html:
    text = ": ".join(filter(None, (parameter.text, _type(parameter)))) + " ..." * parameter.kind.repeated
    return code(f"[{text}]" if parameter.kind.optional else text)
