"""Turns a draft whose sections have all been read into a Language."""

from pathlib import Path

from attrs import evolve

from kwls.grammar.language import Language
from kwls.grammar.lexing.lexer import Lexer
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.settings import PROGRAM
from kwls.grammar.statements import (
    Hole,
    Mark,
    PatternSyntax,
    Reader,
    Slot,
    StatementForm,
    StatementType,
    arc_for,
)
from kwls.grammar.tokens import TokenKind, literal_kind
from kwls_parsers import Budget
from kwls_parsers.keywords import (
    Choice,
    Expression,
    Item,
    KeywordGraph,
    Policy,
    Production,
    Repeat,
    Statement,
    Vertex,
)

_GRAPH_STEPS = 100_000


def assemble(draft: Draft, sources: tuple[Path, ...]) -> Language:
    """Raises LimitExceeded if the keyword graph would be too large."""
    types = draft.all_of(StatementType)
    if PROGRAM not in draft.programs:
        first = next(iter(types.values()))
        draft.used.add(first)
        slot = Slot(None, f"<{first.name}*>", first.location)
        everything = (Repeat((Statement((first.name,), slot),)),)
        draft.programs[PROGRAM] = Production(PROGRAM, everything, StatementForm(slot.text, slot.location))
    lexer = _lexer(draft)
    language = Language(
        name=draft.name,
        sources=sources,
        doc=draft.doc,
        files=tuple(draft.files),
        skipped=tuple(draft.skipped),
        encoding=draft.encoding,
        layout=draft.layout,
        lexer=lexer,
        vocabulary=draft.vocabulary,
        readers=draft.readers,
        domains=draft.domains,
        namespaces=draft.namespaces,
        types=types,
        patterns=draft.all_of(PatternSyntax),
        program=PROGRAM,
        graph=KeywordGraph(()),
        policy=draft.policy or Policy.STRICT,
        reserved=frozenset(draft.reserved),
    )

    def completed(production: Production) -> Production:
        return evolve(production, items=tuple(_complete(language, item) for item in production.items))

    for type in types.values():
        type.productions = [completed(production) for production in type.productions]
    for pattern in language.patterns.values():
        pattern.meanings = [(_complete(language, item), names) for item, names in pattern.meanings]
    if draft.layout.label and isinstance(label := _complete(language, draft.layout.label), Expression):
        draft.layout.label = label
    productions = [*map(completed, draft.programs.values()), *language.productions]
    language.graph = KeywordGraph(productions, budget=Budget(_GRAPH_STEPS))
    _mark(language)
    return language


def _lexer(draft: Draft) -> Lexer:
    tokens, ignore_case = draft.vocabulary.tokens.values(), "keywords" in draft.ignored_case
    without_literals = Lexer(tokens, (), (), ignore_case) if draft.soft else None
    for word in draft.soft:
        assert without_literals is not None
        kind = without_literals.kind_of(word.text)
        if kind in draft.vocabulary.tokens:
            draft.vocabulary.soft_words[without_literals.fold(word.text)] = kind
        else:
            draft.report(word.location, "bad-grammar", f"{word.text} matches no token, so it can't be soft")
    literals = draft.literals.keys() - draft.vocabulary.soft_words.keys()
    return Lexer(tokens, literals, draft.comments, ignore_case)


def _complete(language: Language, item: Item) -> Item:
    """Fill in what holes can start with, and which statement types a name stands for."""
    match item:
        case Repeat(items):
            return evolve(item, items=tuple(_complete(language, inner) for inner in items))
        case Choice(alternatives):
            return Choice(
                tuple(tuple(_complete(language, inner) for inner in items) for items in alternatives)
            )
        case Statement(types):
            members = [member for name in types for member in language.types[name].members()]
            return evolve(item, types=tuple(dict.fromkeys(members)))
        case Expression(Hole() as hole):
            return arc_for(_with_first(language, hole), item.tag)
    return item


def _with_first(language: Language, hole: Hole) -> Hole:
    if isinstance(reads := hole.reads, TokenKind):
        soft = [word for word, kind in language.vocabulary.soft_words.items() if kind == reads.name]
        first = frozenset((reads.name, *map(literal_kind, soft)))
        return evolve(hole, first=first, local_tokens=(reads,) if reads.local else ())
    expression = (reads if isinstance(reads, Reader) else reads.holes).expression
    first = expression.first if isinstance(reads, Reader) else expression.first | language.keyword_kinds
    return evolve(hole, first=first, local_tokens=expression.local_tokens, soft_words=expression.soft_words)


def _mark(language: Language) -> None:
    """An option takes effect at the first vertex at which all the statements still possible have it."""
    required = dict.fromkeys(each.tag.within for each in language.productions if each.tag.within)
    for place, type in enumerate(required):
        type.bit = 1 << place
    nothing = Mark(False, None, None)
    agreed = {vertex: _agreement(vertex) for vertex in language.graph.vertices}
    for source in language.graph.sources.values():
        if agreed[source] != nothing:
            source.mark = agreed[source]
    for vertex in language.graph.vertices:
        for arc in vertex.arcs:
            if agreed[arc.target] != agreed[vertex]:
                arc.target.mark = agreed[arc.target]


def _agreement(vertex: Vertex) -> Mark:
    forms: list[StatementForm] = [production.tag for production in vertex.productions]
    within, refusals = {form.within for form in forms}, {form.refusal for form in forms}
    return Mark(
        all(form.opens_scope for form in forms),
        within.pop() if len(within) == 1 else None,
        refusals.pop() if len(refusals) == 1 else None,
    )
