"""Words that a token matches whole, but that an earlier token cuts short."""

import re

from kwls.grammar.checks.review import Review
from kwls.grammar.checks.samples import samples
from kwls.grammar.lexing.regexes import analyse
from kwls.grammar.lexing.tokens import TokenKind, expand_categories
from kwls.text.diagnostics import Related

_INSIDE_WORD = re.compile(r"(?<=\w)\w")
_MOST_LENGTHENED = 20


def check(review: Review) -> None:
    lexer = review.language.lexer
    tokens = {
        each.name: each for each in lexer.kinds if each.pattern and not each.local and not each.in_header
    }
    if len(tokens) < 2 or review.is_trusted(*(each.location for each in tokens.values())):
        return
    lengthened: list[str] = []
    for token in tokens.values():
        # Patterns beyond ASCII are slow to compile.
        own = sorted(filter(str.isascii, dict.fromkeys(samples(analyse(token.pattern).graph))), key=len)
        pattern = re.compile(expand_categories(token.pattern, ascii_only=True))
        texts = sorted(filter(pattern.fullmatch, [*lengthened, *own]), key=len) if lengthened else []
        found = [(text, lexer.scan(text)) for text in texts]
        # A token that is never read at all has its own warning.
        if any(read.kinds[0] == token.name for _, read in found):
            for text, read in found:
                earlier = tokens.get(read.kinds[0])
                is_cut = earlier is not token and _INSIDE_WORD.match(text, len(read.texts[0]))
                # A pattern that looks ahead for the rest of the word cuts it on purpose.
                if earlier and is_cut and not _needs_more(earlier, read.texts[0]):
                    _report(review, earlier, token, text, read.texts[0])
        # Chance would hardly make a later token's samples start like this one.
        lengthened += (text + more for text in own[:_MOST_LENGTHENED] for more in ("a", "A", "0", "_"))


def _needs_more(token: TokenKind, text: str) -> bool:
    return not re.fullmatch(expand_categories(token.pattern, ascii_only=True), text)


def _report(review: Review, earlier: TokenKind, later: TokenKind, text: str, start: str) -> None:
    message = (
        f"{earlier.name} comes first, and takes only `{start}` of `{text}`, which {later.name} would match "
        rf"whole; end the pattern of {earlier.name} with \b"
    )
    places = Related(earlier.location, "the earlier token"), Related(later.location, "the later token")
    blamed = earlier if review.is_own(earlier.location) else later
    review.warn(blamed.location, "unreachable-token", message, *places)
