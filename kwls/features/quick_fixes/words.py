"""Fixes of one word: a name that is nearly right, or a keyword that is missing, wrong or taken."""

from collections.abc import Iterator, Sequence

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.problems import Remedy, Replacement
from kwls.analysis.model.records import DeclaredStatement
from kwls.features.quick_fixes.trials import Trouble
from kwls.grammar.statements import LAYOUT_KEYWORDS
from kwls.text.diagnostics import Fix
from kwls.text.lookalikes import plain_text
from kwls.text.wording import name_character, nearest, quote
from kwls_parsers.keywords import Clash, Constructor, Uniqueness, Vertex

_MOST_NAMES_TRIED = 8
_MOST_TOKENS_BACK = 4


def nearest_names(trouble: Trouble) -> list[Fix]:
    """The trial tells which of them are in scope, and of the right kind and type."""
    word = trouble.word
    close = [
        name
        for name in _names(trouble.document)
        if nearest(word, (plain_text(name),)) or plain_text(name) == word
    ]
    guesses: list[Remedy] = []
    while len(guesses) < _MOST_NAMES_TRIED and close:
        name = nearest(word, close) or close[0]
        close.remove(name)
        odd = next((each for each in name if plain_text(each) != each), None)
        note = f", which is declared with {name_character(odd)}" if odd and plain_text(name).isascii() else ""
        guesses.append(Remedy(f"write {name}{note}", (trouble.replacing(name),)))
    return trouble.best(guesses)


def _names(document: Document) -> dict[str, None]:
    found = [each.text for each in document.declarations.all_exported()]
    for namespace in document.language.namespaces.values():
        entries = document.names.of_kind(namespace).values()
        found += [
            *namespace.spellings.values(),
            *(each.declarations[0].text for each in entries if each.declarations),
        ]
    return dict.fromkeys(sorted(found))


def space_fixes(trouble: Trouble) -> list[Fix]:
    """For a keyword that has run into its neighbour."""
    text, (start, end) = trouble.node.text, trouble.tokens.span(trouble.index, trouble.index + 1)
    word = trouble.tokens.words[trouble.index]
    if trouble.diagnostic.code == "bad-spacing":
        columns = [each for each in (start, end) if each and " " not in text[each - 1 : each + 1]]
        spaces = tuple(Replacement(each, each, " ") for each in columns if each < len(text))
        return trouble.best([Remedy(f"put spaces round {word}", spaces)])
    starts = (each for each in sorted(trouble.language.keywords) if word != each and word.startswith(each))
    return trouble.best(
        Remedy(f"insert a space after {each}", (Replacement(start + len(each), start + len(each), " "),))
        for each in starts
    )


def keyword_fixes(trouble: Trouble) -> list[Fix]:
    return trouble.best(_keyword_guesses(trouble))


def _keyword_guesses(trouble: Trouble) -> Iterator[Remedy]:
    tokens, index = trouble.tokens, trouble.index
    last = len(tokens) - 1
    if last >= 0 and index >= last and tokens.kinds[last].endswith(".unclosed"):
        quoting = trouble.language.vocabulary.tokens[tokens.kinds[last].partition(".")[0]].quoting
        end = tokens.starts[last] + len(tokens.texts[last].rstrip())
        for mark in quoting.quotes if quoting else ():
            yield Remedy("insert the closing quote", (Replacement(end, end, mark),))
        return
    keywords = _own_keywords(trouble)
    is_keyword = tokens.kinds[index] in trouble.language.keyword_kinds or trouble.word in keywords
    for keyword in keywords:
        yield _insertion(trouble, index, keyword)
        if is_keyword:
            yield Remedy(f"write {keyword}", (trouble.replacing(keyword),))
    if index and (is_keyword or (trouble.word and not trouble.word[0].isalnum())) and len(trouble.word) < 20:
        yield Remedy(f"remove {quote(trouble.word)}", (_removal(trouble),))
    # An expression may have swallowed what should have come after the keyword.
    for place in reversed(range(max(index - _MOST_TOKENS_BACK, 1), index)):
        yield from (_insertion(trouble, place, keyword) for keyword in keywords)


def _own_keywords(trouble: Trouble) -> list[str]:
    """All but the first keywords of the statements that the line is in, the innermost first."""
    node = trouble.node
    owners = [part.owner for part in node.parts if part.owner and part.start < trouble.index]
    vertices: list[Vertex] = []
    for part in reversed(node.parts):
        if part.arc and part.owner in owners[-1:] and part.start < trouble.index:
            vertices += part.arc.target.onward()
    words = (word for vertex in vertices for word in vertex.keywords if word not in LAYOUT_KEYWORDS)
    return list(dict.fromkeys(words))


def _insertion(trouble: Trouble, index: int, keyword: str) -> Remedy:
    tokens = trouble.tokens
    end = tokens.end(index - 1) if index else tokens.starts[0]
    is_word = keyword[0].isalnum() or keyword == "="
    before = " " if is_word and index else ""
    after = " " if is_word and tokens.kinds[index] and tokens.starts[index] == end else ""
    return Remedy(f"insert {quote(keyword)}", (Replacement(end, end, before + keyword + after),))


def _removal(trouble: Trouble) -> Replacement:
    tokens, index = trouble.tokens, trouble.index
    start, end = tokens.span(index, index + 1)
    is_spaced_after = not tokens.kinds[index + 1] or tokens.starts[index + 1] > end
    return Replacement(tokens.end(index - 1) if is_spaced_after else start, end, "")


def clash_of(document: Document, keywords: Sequence[str], leading: int) -> Clash | None:
    """What would stand in the way of declaring one more statement type."""
    layer: Uniqueness[Constructor] = Uniqueness(
        document.language.policy, lambda constructor: 0, document.declarations.uniqueness
    )
    constructor = Constructor(tuple(keywords), leading)
    layer.add(constructor)
    return layer.refused.get(constructor)


def free_keyword(trouble: Trouble) -> list[Fix]:
    """Only the declaration changes: there is no telling which of the two a use was meant for."""
    document, language = trouble.document, trouble.language
    start = trouble.tokens.starts[trouble.index]
    for statement in trouble.node.outline:
        if not isinstance(statement, DeclaredStatement) or language.keyword_token is None:
            continue
        keywords, leading = list(statement.constructor.keywords), statement.constructor.leading
        for place in (each for each in range(len(keywords)) if statement.keyword_span(each).start == start):
            for word in _variants(trouble.word):
                keywords[place] = language.lexer.fold(word)
                is_taken = keywords[place] in language.keywords or document.declarations.uniqueness.uses(
                    keywords[place]
                )
                if is_taken or language.lexer.kind_of(word) != language.keyword_token.name:
                    continue
                clash = clash_of(document, keywords, leading)
                if clash is None or clash.index > place:
                    return [trouble.fix(Remedy(f"write {word}, which is free", (trouble.replacing(word),)))]
    return []


def _variants(word: str) -> Iterator[str]:
    yield from (f"{word}{number}" for number in range(2, 100))
    # Not every language has digits in its keywords.
    for prefix in ("MY", "OWN", "NEW", "OTHER"):
        yield (prefix if word.isupper() else prefix.title() if word.istitle() else prefix.lower()) + word
