"""Makes a statement type from the keywords and holes of a pattern, and finds the flaws in its shape."""

from functools import lru_cache
from itertools import count, pairwise
from typing import Any, NamedTuple

from attrs import evolve

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.records import DeclaredStatement
from kwls.analysis.model.source import SourceFile
from kwls.analysis.model.syntax import Derived, FilledHole
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.lexing.tokens import literal_kind, literal_text
from kwls.grammar.predicates import NO_NAMES
from kwls.grammar.statements import Hole, PatternSyntax, Reader, Slot, inferred_terms
from kwls.grammar.terms import Inferred, Passed, build, is_plain
from kwls_parsers.affix import Affix, Value
from kwls_parsers.keywords import Expression, Item, Keyword, Repeat, Statement, breaches, leaves

_BREACHES = {
    "R1": "a pattern must start with a keyword",
    "R2": "an expression can't come straight after another hole; put a keyword between them",
    "R3": "a keyword must follow these statements, to show where they end",
}


class WrittenPattern(NamedTuple):
    """Each of `pieces` is a hole, or the index of a keyword. It is not whole if one more hole is broken."""

    syntax: PatternSyntax
    text: str
    tokens: Tokens
    pieces: list[FilledHole | int]
    is_whole: bool


def statement_for(file: SourceFile, chunk: Chunk, pattern: WrittenPattern) -> DeclaredStatement | None:
    tokens, items, spans, passed = pattern.tokens, list[Item](), [], 0
    for piece in pattern.pieces:
        if isinstance(piece, int):
            items.append(Keyword(tokens.words[piece], Slot(None, tokens.texts[piece])))
            spans.append(tokens.span(piece, piece + 1))
        elif meaning := _meaning(pattern, piece):
            items.append(_item(pattern, meaning, piece.start, piece.stop, passed))
            passed += len(inferred_terms(pattern.syntax.meanings[int(meaning.name)][0]))
            spans.append(tokens.span(piece.start, piece.stop))
    if not items:
        return None
    statement = DeclaredStatement(file, chunk, pattern.syntax.declares.name, items, spans)
    statement.flaw = _flaw(statement) if pattern.is_whole else None
    statement.sound = pattern.is_whole and not statement.flaw
    return statement


def _meaning(pattern: WrittenPattern, piece: FilledHole) -> Affix | None:
    """Worked out without looking up any name, since a statement type may depend on its own text alone."""
    engines, tokens, reading = pattern.syntax.holes.engines, pattern.tokens, piece.reading
    inherited = engines.expression.nothing_inherited
    if engines.parser:
        kinds = tokens.kinds_with(piece.hole.soft_words)
        _, values, failures = engines.parser.read(kinds, tokens.texts, piece.start, inherited, NO_NAMES)
    elif isinstance(reading, Derived) and reading.derivation is not None and not reading.is_ambiguous:
        values, failures = engines.evaluator.evaluate(
            reading.derivation, tokens.texts, piece.start, inherited, NO_NAMES
        )
    else:
        return None
    meaning = values[0] if values and not failures else None
    return meaning if isinstance(meaning, Affix) and meaning.name.isdigit() else None


def _item(pattern: WrittenPattern, meaning: Affix, start: int, stop: int, passed: int) -> Item:
    """The holes before it have `passed` inferred affixes between them."""
    syntax, tokens = pattern.syntax, pattern.tokens
    names = (tokens.texts[at] for at in range(start, stop) if literal_text(tokens.kinds[at]) is None)
    slot = Slot(next(names, None), pattern.text[slice(*tokens.span(start, stop))])
    template = syntax.meanings[int(meaning.name)][0]
    if isinstance(template, Expression):
        return Expression(
            _hole(syntax, meaning, passed), template.first, template.optional, template.bounded, slot
        )
    named = evolve(next(leaf for leaf in leaves([template]) if isinstance(leaf, Statement)), tag=slot)
    return evolve(template, items=(named,)) if isinstance(template, Repeat) else named


@lru_cache(maxsize=64)
def _hole(syntax: PatternSyntax, meaning: Affix, passed: int) -> Hole:
    template, names = syntax.meanings[int(meaning.name)]
    assert isinstance(template, Expression) and isinstance(template.kind, Hole)
    bindings: dict[str, Value] = dict(zip(names, meaning.args, strict=True))
    indexes = count(passed)
    terms = (
        Passed("", (), next(indexes)) if isinstance(term, Inferred) else _filled_in(term, bindings)
        for term in template.kind.terms
    )
    return evolve(template.kind, terms=tuple(terms))


def _filled_in(term: Any, bindings: dict[str, Value]) -> Any:
    if is_plain(term):
        return build(term, bindings)
    return evolve(term, args=tuple(_filled_in(part, bindings) for part in term.args))


def _flaw(statement: DeclaredStatement) -> tuple[int, str] | None:
    found = [
        (statement.places[id(each.leaf.tag)], _BREACHES[each.restriction])
        for each in breaches(statement.production)
        if each.leaf
    ]
    if not isinstance(statement.production.items[0], Keyword):
        found.insert(0, (0, _BREACHES["R1"]))
    for place, (before, leaf) in enumerate(pairwise(statement.leaves), 1):
        if isinstance(leaf, Expression) and isinstance(before, Statement):
            found.append((place, _BREACHES["R2"]))
        elif isinstance(leaf, Keyword) and isinstance(before, Expression) and _continues(before, leaf.word):
            found.append((place, f"{leaf.word} could also go on with the expression before it"))
    repeated = [place for place, item in enumerate(statement.production.items) if isinstance(item, Repeat)]
    found += [
        (place, _BREACHES["R3"])
        for place in repeated
        if place + 1 == len(statement.leaves) or not isinstance(statement.leaves[place + 1], Keyword)
    ]
    return min(found, key=lambda each: each[0], default=None)


def _continues(expression: Expression, word: str) -> bool:
    reader = expression.kind.reads if isinstance(expression.kind, Hole) else None
    return isinstance(reader, Reader) and reader.continuation(literal_kind(word)) is not None
