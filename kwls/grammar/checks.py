from kwls.grammar.language import Language
from kwls.grammar.notation.draft import Draft


def check_language(language: Language, draft: Draft) -> None:
    pass
