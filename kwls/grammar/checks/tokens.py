"""Tokens, keywords and signs that the lexer can never produce."""

import re
from collections import Counter
from functools import cache
from itertools import chain, filterfalse

from kwls.grammar.checks.review import Review
from kwls.grammar.checks.samples import placed_samples, samples
from kwls.grammar.lexing.regexes import analyse
from kwls.grammar.lexing.tokens import COMMENT, TokenKind, expand_categories, literal_text
from kwls.text.diagnostics import Related
from kwls.text.positions import Location
from kwls.text.wording import quote

_CODE = "unreachable-token"


def check(review: Review) -> None:
    classes = review.language.vocabulary.classes.values()
    # A tight class looks only for what may come next, so there its tokens don't hide each other.
    tight = {token for each in classes if each.is_tight for token in each.local_tokens}
    for token in review.language.lexer.kinds:
        if token in tight or token.in_header:
            continue
        if token.quoting:
            _check_quotes(review, token, token.quoting.quotes)
        else:
            _check_pattern(review, token)
    for text, location in review.draft.literals.items():
        _check_literal(review, text, location)


def _first_token(review: Review, token: TokenKind, text: str) -> tuple[str, str]:
    """The kind and the text of what the lexer finds at the very start."""
    tokens = review.language.lexer.scan(text, 0, (token,) if token.local else ())
    if tokens.comment == 0:
        return COMMENT, text
    kind = token.name if token.enclosed and tokens.kinds[0] == token.piece("unclosed") else tokens.kinds[0]
    return (kind, tokens.texts[0]) if tokens.starts[0] == 0 else ("", "")


def _is_read_somewhere(review: Review, token: TokenKind, mark: str = "") -> bool:
    """Whether it wins with other text round it, which its own pattern or an earlier one may look at."""
    lexer = review.language.lexer
    for line, start in placed_samples(token, lexer.kinds):
        if line.startswith(mark, start):
            tokens = lexer.scan(line, start, (token,) if token.local else ())
            if tokens.kinds[0] == token.name and tokens.starts[0] == start:
                return True
    return False


def _check_quotes(review: Review, token: TokenKind, quotes: tuple[str, ...]) -> None:
    for mark in quotes:
        text = f"{mark}0{mark}"
        kind, found = _first_token(review, token, text)
        if kind != token.name:
            if not _is_read_somewhere(review, token, mark):
                _report_hidden(review, token, f"{token.name} never starts with {quote(mark)}", kind, text)
        elif found != text:
            message = f"{text} is cut short at {found}; list longer quotes before shorter ones"
            review.warn(token.location, _CODE, message)


def _check_pattern(review: Review, token: TokenKind) -> None:
    graph = analyse(token.pattern).graph
    compiled = cache(lambda ascii_only: re.compile(expand_categories(token.pattern, ascii_only=ascii_only)))
    rivals: Counter[str] = Counter()
    examples: dict[str, str] = {}
    # Patterns beyond ASCII are slow to compile, so such texts come last.
    for text in chain(filter(str.isascii, samples(graph)), filterfalse(str.isascii, samples(graph))):
        if compiled(text.isascii()).match(text):
            kind, _ = _first_token(review, token, text)
            # A keyword token that only ever gives keywords still says where they end.
            if kind == token.name or (token.highlight == "keyword" and literal_text(kind) == text):
                return
            rivals[kind] += 1
            examples[kind] = min(examples.get(kind, text), text, key=len)
    if (rivals or graph.is_exact) and _is_read_somewhere(review, token):
        return
    if rivals:
        kind = rivals.most_common(1)[0][0]
        _report_hidden(review, token, f"no text is ever read as {token.name}", kind, examples[kind])
    elif graph.is_exact:
        review.warn(token.location, _CODE, f"the pattern of {token.name} matches nothing within a line")


def _report_hidden(review: Review, token: TokenKind, fact: str, kind: str, text: str) -> None:
    rival = review.language.vocabulary.tokens.get(kind.partition(".")[0])
    places = [Related(token.location, "the hidden token")]
    if rival:
        reason = f"{rival.name} comes first, and takes the start of `{text}`; {_cure(token, rival, text)}"
        places.append(Related(rival.location, "the token that hides it"))
    elif (word := literal_text(kind)) is not None:
        reason = f"{quote(word)} is a keyword or sign; make it `soft`, or change the token"
        places.append(Related(review.draft.literals[word], "the keyword or sign"))
    elif kind == COMMENT:
        reason = f"`{text}` is a comment; change the token or the comment sign"
    else:
        reason = "blanks before a token are skipped; start the pattern with something else"
    blamed = next((each.location for each in places if review.is_own(each.location)), token.location)
    review.warn(blamed, _CODE, f"{fact}: {reason}", *places)


def _cure(token: TokenKind, rival: TokenKind, text: str) -> str:
    if token.location.path != rival.location.path:
        cure = f"make {token.name} `local`, or change {rival.name}"
    else:
        cure = f"put {token.name} before it"
    if token.pattern and re.match(r"\w", text[-1]):
        cure += rf", and end the pattern of {token.name} with \b so that it splits no longer word"
    return cure


def _check_literal(review: Review, text: str, location: Location) -> None:
    lexer = review.language.lexer
    if text not in lexer.literals and text not in review.language.vocabulary.soft_words:
        return
    signs = [each.sign.text or "" for each in lexer.lexicon.line_comments if not each.is_first]
    signs += [sign.text or "" for each in lexer.lexicon.block_comments for sign in each.openers]
    # After another word, since a sign may start a comment only at the start of a line.
    tokens = lexer.scan(f"?  {text}", 1)
    if tokens.comment is not None and (sign := next(filter(text.startswith, filter(None, signs)), None)):
        reason = f"{quote(sign)} starts a comment"
    elif (words := tokens.words) != [text, ""]:
        reason = f"it is read as {' and '.join(map(quote, words[:-1])) or 'a comment'}"
    else:
        return
    review.warn(location, _CODE, f"{quote(text)} can never be written, as {reason}; spell it another way")
