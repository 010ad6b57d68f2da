"""The affixes and parameters of names and declared statements, in the words that messages use."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.records import Declaration, DeclaredStatement
from kwls.analysis.queries.overview import first_heading, inferred_affixes, parameters_of, resolver_at_end
from kwls.grammar.language import Language
from kwls.grammar.names import BuiltInName, Namespace
from kwls.grammar.spelling import show_terms
from kwls.grammar.statements import Hole
from kwls.grammar.terms import Domain, Passed, show
from kwls_parsers.affix import ANY, Value
from kwls_parsers.keywords import Expression

UNKNOWN = show(ANY)


class Worded(NamedTuple):
    """A name with its affixes in words. It has `parameters` if it is of a kind that takes them.

    If some of its affixes are types, `affixes` has only those, and `remarks` the others.
    """

    text: str
    kind: Namespace
    affixes: str
    remarks: tuple[str, ...] = ()
    parameters: "tuple[Worded, ...] | None" = None

    def heading(self) -> tuple[str, list[tuple[int, int]]]:
        """As in `area(width: number, [unit: text]): number`, with the columns of each parameter."""
        text, columns = self.text, list[tuple[int, int]]()
        if self.parameters is not None:
            text += "("
            for each in self.parameters:
                own = each.heading()[0] + "..." * each.kind.repeated
                own = f"[{own}]" if each.kind.optional else own
                text += ", " * bool(columns) + own
                columns.append((len(text) - len(own), len(text)))
            text += ")"
        return f"{text}: {self.affixes}" if self.affixes else text, columns


def word_declared(
    document: Document, declaration: Declaration, at: Chunk | None = None, *, cheaply: bool = False
) -> Worded:
    """`at` and `cheaply` are as for `inferred_affixes`."""
    declaration = first_heading(document, declaration)
    resolver, parameters = resolver_at_end(document), parameters_of(document, declaration)
    inferred = inferred_affixes(document, [declaration, *(parameters or ())], at, cheaply=cheaply)

    def in_words(name: Declaration, value: Value) -> str:
        def nickname_of(part: Value) -> str | None:
            # To say that a point is a point tells nothing.
            nickname = resolver.nickname_of(part)
            return None if name.namespace.synonym and part is value and nickname == name.text else nickname

        return show(value, nickname_of).strip()

    def worded(name: Declaration) -> Worded:
        words = (
            inferred.get((name, place), "")
            if place in name.namespace.inferred_places
            else in_words(name, resolver.settled(value))
            for place, value in enumerate(name.values)
        )
        return _worded(document.language, name.text, name.namespace, words)

    return worded(declaration)._replace(
        parameters=None if parameters is None else (*map(worded, parameters),)
    )


def word_built_in(language: Language, builtin: BuiltInName) -> Worded:
    names = (*builtin.parameters, builtin)
    words = iter(show_terms([term for each in names for term in each.terms]))
    *parameters, own = (
        _worded(language, each.text, each.kind, [next(words) for _ in each.terms]) for each in names
    )
    # Where the grammar lists none, it may take care of the arguments in another way.
    return own._replace(parameters=(*parameters,) or None)


def inferred_holes(document: Document, statement: DeclaredStatement) -> dict[int, str]:
    """The types that its body gives its holes, by index among its leaves."""
    words: Sequence[str] = (document.solver and document.solver.signature(statement.chunk)) or ()
    found = {}
    for place, leaf in enumerate(statement.leaves):
        terms = leaf.kind.terms if isinstance(leaf, Expression) and isinstance(leaf.kind, Hole) else ()
        if own := [
            words[each.index] for each in terms if isinstance(each, Passed) and each.index < len(words)
        ]:
            found[place] = _joined(own)
    return found


def _type_domains(language: Language) -> set[Domain | None]:
    """Those that are inferred, or whose values a program can give names to."""
    named = (each.domains[0] for each in language.namespaces.values() if each.synonym)
    return {*named, *(each for each in language.domains.values() if each.is_inferred)}


def _worded(language: Language, text: str, kind: Namespace, words: Iterable[str]) -> Worded:
    types = language.derive(_type_domains)
    if types.isdisjoint(kind.domains):
        return Worded(text, kind, _joined(words))
    pairs = [*zip(words, kind.domains, strict=False)]
    others = (each for each, domain in pairs if domain not in types)
    remarks = tuple(each for each in others if each != UNKNOWN and each not in kind.called)
    return Worded(text, kind, _joined(each for each, domain in pairs if domain in types), remarks)


def _joined(words: Iterable[str]) -> str:
    """A scope or an identity has no words, and what is not known is said only if nothing is."""
    said = [*filter(None, words)]
    return ", ".join([each for each in said if each != UNKNOWN] or said[:1])
