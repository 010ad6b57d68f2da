"""Definitions that no program can make use of."""

from kwls.grammar.checks.review import Review
from kwls.grammar.expressions import HELPER
from kwls.grammar.statements import StatementType

_CODE = "unused-definition"


def check(review: Review) -> None:
    language, draft = review.language, review.draft
    if not language.files:
        message = f'no file is in this language; add a line such as: files "*.{language.name}"'
        review.warn(draft.options["language"], "bad-grammar", message)

    # A token for keywords says what a misspelt one looks like, even if no rule names it.
    needed = {language.keyword_token, *map(draft.symbols.get, language.vocabulary.soft_words.values())}
    vocabulary = language.vocabulary
    for table in (vocabulary.tokens, vocabulary.roles, language.domains, language.namespaces):
        for name, definition in table.items():
            if definition not in draft.used and definition not in needed and definition.location:
                review.warn(definition.location, _CODE, f"nothing uses {name}; use it or remove it")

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
