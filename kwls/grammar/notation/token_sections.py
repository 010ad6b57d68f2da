"""The `token` and `role` lines."""

import re
import warnings

from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.names import Namespace, Role
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.source import NAME, Cursor, Mistake, Word
from kwls.grammar.regexes import analyse, flaw
from kwls.grammar.tokens import HIGHLIGHTS, Interpolation, Quoting, TokenKind
from kwls.text.positions import Location, Range
from kwls.text.wording import indefinite


def read_token(draft: Draft, cursor: Cursor) -> None:
    name = cursor.name("the token's name")
    draft.spoilt.add(name.text)
    pattern, quoting = "", None
    if cursor.take("quoted"):
        quoting = _read_quoting(cursor)
    else:
        pattern = _checked(cursor.regex("a pattern between slashes, or quoted"))
    called, highlight, local = indefinite(name.text.lower().replace("_", " ")), None, False
    while not cursor.at_end:
        option = cursor.need(*HIGHLIGHTS, "local", "called").text
        if option == "called":
            called = cursor.string("what messages call it").text
        elif option == "local":
            local = True
        else:
            highlight = option
    token = TokenKind(name.text, name.location, called, pattern, quoting, highlight, local, cursor.entry.doc)
    inherited = draft.symbols.get(name.text)
    if isinstance(inherited, TokenKind) and inherited.location.path != name.location.path:
        draft.symbols[name.text] = token
    draft.vocabulary.tokens[name.text] = draft.define(name, token)


def _read_quoting(cursor: Cursor) -> Quoting:
    quotes = tuple(word.text for word in cursor.strings("a quote"))
    escape = _read_escape(cursor) if cursor.take("escape") else None
    doubled = cursor.take("doubled") is not None
    interpolation = None
    if cursor.take("interpolate"):
        opener = cursor.string("the sign that starts an expression")
        cursor.look_for(ExpressionClass)
        expression = cursor.name("a class of expression")
        closer = cursor.string("the sign that ends it")
        interpolation = Interpolation(opener.text, expression.text, closer.text, expression.location)
    return Quoting(quotes, escape, doubled, interpolation)


def _read_escape(cursor: Cursor) -> str:
    pattern = cursor.regex()
    if analyse(_checked(pattern)).looks_far:
        message = (
            "this escape could search the rest of the line at each character; keep its own start out of it"
        )
        raise Mistake(pattern.location, message, "bad-token")
    return pattern.text


def _checked(pattern: Word) -> str:
    try:
        with warnings.catch_warnings(action="error", category=FutureWarning):
            message = flaw(pattern.text)
    except re.error as error:
        location = pattern.location
        if error.pos is not None and error.pattern == pattern.text:
            line, column = location.range.start
            location = Location(
                location.path, Range.on_line(line, column + error.pos + 1, column + error.pos + 2)
            )
        raise Mistake(location, f"this pattern is not valid: {error.msg}", "bad-token") from None
    except FutureWarning:
        message = "has [ or a doubled sign inside square brackets; put a backslash before it"
    except (RecursionError, OverflowError):
        message = "is too large"
    if message:
        raise Mistake(pattern.location, f"this pattern {message}", "bad-token")
    return pattern.text


def read_role(draft: Draft, cursor: Cursor) -> None:
    name = cursor.name("the role's name")
    draft.spoilt.add(name.text)
    cursor.need("=")
    token = draft.refer(cursor, TokenKind)
    cursor.need("in")
    among = _read_namespaces(draft, cursor)
    unless = _read_namespaces(draft, cursor) if cursor.take("unless") else ()
    cursor.finish()
    role = Role(name.text, name.location, token, among, unless, cursor.entry.doc)
    draft.vocabulary.roles[name.text] = draft.define(name, role)


def _read_namespaces(draft: Draft, cursor: Cursor) -> tuple[Namespace, ...]:
    found = [draft.refer(cursor, Namespace)]
    while cursor.peek(NAME) not in ("", "unless"):
        found.append(draft.refer(cursor, Namespace))
    cursor.look_for(Namespace)
    return tuple(found)
