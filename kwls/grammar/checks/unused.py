"""Definitions that no program can make use of."""

from attrs import evolve

from kwls.grammar.checks.review import Review
from kwls.grammar.checks.samples import placed_samples
from kwls.grammar.expressions import HELPER
from kwls.grammar.lexing.lexer import Lexer
from kwls.grammar.lexing.signs import Fragment
from kwls.grammar.lexing.tokens import TokenKind, literal_text
from kwls.grammar.operations import Given, Gives
from kwls.grammar.statements import StatementType

_CODE = "unused-definition"


def check(review: Review) -> None:
    language, draft = review.language, review.draft
    if not language.files:
        message = f'no file is in this language; add a line such as: files "*.{language.name}"'
        review.warn(draft.options["language"], "bad-grammar", message)

    # A token for keywords says what a misspelt one looks like, even if no rule names it.
    needed = {language.keyword_token, *map(draft.symbols.get, language.vocabulary.soft_words.values())}
    needed.update(each for each in language.namespaces.values() if each.parent and each.builtins)
    vocabulary = language.vocabulary
    for table in (
        draft.all_of(Fragment),
        vocabulary.tokens,
        vocabulary.roles,
        language.domains,
        language.namespaces,
    ):
        for name, definition in table.items():
            if definition in draft.used or definition in needed or not definition.location:
                continue
            if not (isinstance(definition, TokenKind) and _keeps_others_out(review, definition)):
                review.warn(definition.location, _CODE, f"nothing uses {name}; use it or remove it")

    is_set = {each.kind for _, each in review.operations if isinstance(each, Gives)}
    is_read = {each.kind for _, each in review.operations if isinstance(each, Given)}
    for affix in language.namespaces.values():
        if affix.location and affix in is_set - is_read:
            review.warn(
                affix.location, _CODE, f"nothing reads {affix.name}; write `given {affix.name}`, or remove it"
            )

    for relation in draft.relations.values():
        if relation not in draft.used and relation.location:
            kind = "function" if relation.is_function else "predicate"
            review.warn(relation.location, _CODE, f"nothing uses this {kind}; use it or remove it")

    idle = [each for each in review.uses if each not in review.in_use and HELPER not in each.name]
    wanted = {part for each in review.uses for part in review.uses[each] if part is not each}
    # Name only those that the others depend on.
    covered = set(review.in_use)
    for definition in sorted(idle, key=lambda each: each in wanted):
        if definition not in covered:
            covered |= review.made_from([definition])
            is_type = isinstance(definition, StatementType)
            advice = "name it in `program` or in a hole" if is_type else "name it in a hole or a rule"
            message = f"no program can hold {definition.name}; {advice}, or remove it"
            review.warn(definition.location, _CODE, message)


def _keeps_others_out(review: Review, token: TokenKind) -> bool:
    """Whether it takes some text that would otherwise be read as tokens that rules do name."""
    if token.local or token.in_header:
        return False
    lexer = review.language.lexer
    others = [each for each in lexer.kinds if each is not token]
    without = Lexer(evolve(lexer.lexicon, kinds=tuple(others)))
    named = {each.name for each in others if each in review.draft.used}
    for line, start in placed_samples(token, others):
        taken = lexer.scan(line, start)
        if taken.kinds[0] == token.name:
            instead, end = without.scan(line, start), taken.end(0)
            kinds = (
                kind for kind, at in zip(instead.kinds, instead.starts, strict=True) if kind and at < end
            )
            if all(kind in named or literal_text(kind) is not None for kind in kinds):
                return True
    return False
