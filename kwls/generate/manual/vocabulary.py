"""The parts of the manual that are tables and lists: layout, tokens, types and kinds of name."""

from collections.abc import Iterator

from kwls.generate.manual.diagrams import anchor
from kwls.generate.manual.elements import Html, code, codes, element, joined, note, prose, row, table
from kwls.generate.manual.labels import Kind, Label, leaf_labels
from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import TokenKind
from kwls.grammar.names import Namespace
from kwls.grammar.terms import Domain
from kwls.text.wording import either


def link(label: Label) -> Html:
    return (
        element("a", code(label.text), href=f"#{anchor(label.symbol)}") if label.symbol else code(label.text)
    )


def layout_facts(language: Language) -> Html:
    return element("ul", *(element("li", *fact, ".") for fact in _layout_sentences(language)))


def _layout_sentences(language: Language) -> Iterator[tuple[str, ...]]:
    layout, lexer = language.layout, language.lexer
    for rule in language.files:
        beside = (", in a folder that has ", code(rule.beside)) if rule.beside else ()
        yield "Files: ", codes(rule.globs), *beside
    if lexer.comments:
        yield "A comment goes from ", joined(map(code, lexer.comments), " or "), " to the end of the line"
    yield (f"Case {'does not matter' if lexer.ignore_case else 'matters'} in keywords",)
    if layout.indent:
        step = f", by at least {layout.indent} columns" if layout.indent > 1 else ""
        yield (f"A block is indented{step}" + ". A blank line closes all blocks" * layout.blank_closes,)
    if layout.several:
        between = (", with ", code(layout.separator), " between them") if layout.separator else ()
        yield "A line may have several statements", *between
    if layout.continuation:
        yield "A line that ends in ", code(layout.continuation.signs[0].text or ""), " goes on in the next"
    if layout.label:
        start = "Each line starts with " if layout.label_required else "A line may start with "
        yield start, link(leaf_labels(language, layout.label)[0]), ", in ascending order" * layout.ascending
    if layout.width:
        yield (f"A line has at most {layout.width} characters",)
    if layout.spaced:
        yield ("A keyword has a space on each side",)


def tokens(language: Language) -> Html:
    vocabulary = language.vocabulary
    kinds = (
        row(code(name), _spelling(kind), _meaning(kind), id=anchor(name))
        for name, kind in vocabulary.tokens.items()
    )
    roles = (
        row(
            code(name),
            link(Label(role.token.name, Kind.TOKEN, role.token.name)),
            joined(
                (
                    _kinds_in_words(role.among),
                    f"; but not {_kinds_in_words(role.unless)}" * bool(role.unless),
                    prose(role.doc),
                )
            ),
            id=anchor(name),
        )
        for name, role in vocabulary.roles.items()
    )
    soft = sorted(vocabulary.soft_words)
    return joined(
        (
            table(("Token", "Spelling", "Meaning"), kinds),
            table(("Role", "Token", "When it names"), roles),
            element("p", "Words that are not reserved: ", codes(soft)) if soft else "",
        )
    )


def _kinds_in_words(namespaces: tuple[Namespace, ...]) -> str:
    return either(dict.fromkeys(each.called for each in namespaces)) if namespaces else ""


def _meaning(kind: TokenKind) -> Html:
    return joined((prose(kind.doc) or kind.called, note("only where it is expected") if kind.local else ""))


def _spelling(kind: TokenKind) -> Html:
    if (quoting := kind.quoting) is None:
        return code(kind.pattern)
    parts: list[str] = ["between ", joined(map(code, quoting.quotes), " or ")]
    parts += ["; ", code(quoting.escape), " is an escape"] if quoting.escape else []
    parts += ["; a quote inside is written twice"] if quoting.doubled else []
    if inner := quoting.interpolation:
        inside = link(Label(inner.expression, Kind.EXPRESSION, inner.expression))
        parts += ["; may hold ", code(inner.opener), inside, code(inner.closer)]
    return joined(parts)


def types(language: Language) -> Html:
    def form(parts: tuple[str | Domain, ...]) -> str:
        return " ".join(part if isinstance(part, str) else f"<{part.name}>" for part in parts)

    rows = (
        row(code(name), joined((codes(map(form, domain.forms)), prose(domain.doc))))
        for name, domain in language.domains.items()
    )
    return table(("Domain", "Values"), rows)


def names(language: Language) -> Html:
    def about(namespace: Namespace) -> Html:
        built_in = (
            element("p", "Built in: ", codes(namespace.spellings.values())) if namespace.builtins else ""
        )
        any_case = note("case does not matter") if namespace.ignore_case else ""
        optional = note("need not be declared") if namespace.may_be_undefined else ""
        return joined((prose(namespace.doc) or namespace.called, any_case, optional, built_in))

    rows = (row(code(name), about(each), _visibility(each)) for name, each in language.namespaces.items())
    return table(("Kind", "Meaning", "Visible"), rows)


def _visibility(namespace: Namespace) -> str:
    if namespace.exported:
        return "in the whole file, and in those that see it"
    scope = "the file" if namespace.is_global else "its scope"
    return f"in all of {scope}" if namespace.hoisted else f"from its declaration to the end of {scope}"
