"""The `token` and `role` lines."""

from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.lexing.regexes import analyse
from kwls.grammar.lexing.signs import Enclosure, Sign
from kwls.grammar.lexing.tokens import HIGHLIGHTS, Interpolation, Quoting, TokenKind
from kwls.grammar.names import Namespace, Role
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.name_sections import refer_to_names
from kwls.grammar.notation.patterns import read_pattern, read_signs, refuse_changing
from kwls.grammar.notation.source import NAME, Cursor, Mistake, Word
from kwls.text.wording import indefinite


def read_token(draft: Draft, cursor: Cursor) -> None:
    name = cursor.name("the token's name")
    draft.spoilt.add(name.text)
    sign = quoting = enclosure = None
    if cursor.take("quoted"):
        quoting = _read_quoting(draft, cursor)
    else:
        sign = read_pattern(draft, cursor.regex("a pattern between slashes, or quoted"))
        enclosure = _read_enclosure(draft, cursor, sign, name)
    called, highlight, said = indefinite(name.text.lower().replace("_", " ")), None, set()
    while not cursor.at_end:
        option = cursor.need(*HIGHLIGHTS, "local", "header", "called").text
        said.add(option)
        if option == "called":
            called = cursor.string("what messages call it").text
        elif option in HIGHLIGHTS:
            highlight = option
    if {"local", "header"} <= said:
        raise Mistake(name.location, "a token can't be both `local` and `header`")
    token = TokenKind(
        name.text,
        name.location,
        called,
        sign.pattern if sign else "",
        quoting,
        highlight,
        "local" in said,
        cursor.entry.doc,
        sign,
        enclosure,
        "header" in said,
    )
    inherited = draft.symbols.get(name.text)
    if isinstance(inherited, TokenKind) and inherited.location.path != name.location.path:
        draft.symbols[name.text] = token
    draft.vocabulary.tokens[name.text] = draft.define(name, token)


def _read_enclosure(draft: Draft, cursor: Cursor, opener: Sign, name: Word) -> Enclosure | None:
    if (word := cursor.take("to", "lines")) is None:
        return None
    of_lines = word.text == "lines"
    if of_lines:
        cursor.need("until")
    closers = read_signs(draft, cursor, "what ends it")
    for sign in (opener, *closers):
        refuse_changing(sign, name.location)
    return Enclosure((opener,), closers, not of_lines and cursor.take("nested") is not None, of_lines)


def _read_quoting(draft: Draft, cursor: Cursor) -> Quoting:
    quotes = tuple(word.text for word in cursor.strings("a quote"))
    is_multiline = cursor.take("multiline") is not None
    escape = _read_escape(draft, cursor) if cursor.take("escape") else None
    doubled = cursor.take("doubled") is not None
    interpolation = None
    if cursor.take("interpolate"):
        opener = cursor.string("the sign that starts an expression")
        cursor.look_for(ExpressionClass)
        expression = cursor.name("a class of expression")
        closer = cursor.string("the sign that ends it")
        interpolation = Interpolation(opener.text, expression.text, closer.text, expression.location)
    is_multiline |= cursor.take("multiline") is not None
    return Quoting(quotes, escape, doubled, interpolation, is_multiline)


def _read_escape(draft: Draft, cursor: Cursor) -> str:
    pattern = cursor.regex()
    escape = refuse_changing(read_pattern(draft, pattern), pattern.location).pattern
    if analyse(escape).looks_far:
        message = (
            "this escape could search the rest of the line at each character; keep its own start out of it"
        )
        raise Mistake(pattern.location, message, "bad-token")
    return escape


def read_role(draft: Draft, cursor: Cursor) -> None:
    name = cursor.name("the role's name")
    draft.spoilt.add(name.text)
    cursor.need("=")
    token = draft.refer(cursor, TokenKind)
    cursor.need("in")
    among = _read_namespaces(draft, cursor)
    taking = _read_taking(cursor, among) if cursor.take("taking") else None
    unless = _read_namespaces(draft, cursor) if cursor.take("unless") else ()
    cursor.finish()
    role = Role(name.text, name.location, token, among, unless, cursor.entry.doc, taking)
    draft.vocabulary.roles[name.text] = draft.define(name, role)


def _read_taking(cursor: Cursor, among: tuple[Namespace, ...]) -> int:
    place, count = cursor.here(), cursor.number()
    if plain := next((each for each in among if not each.takes), None):
        raise Mistake(place, f"{plain.name} has no parameters; add `takes KIND` to its `names` line")
    return cursor.fail("the number of parameters") if count is None else count


def _read_namespaces(draft: Draft, cursor: Cursor) -> tuple[Namespace, ...]:
    found = [refer_to_names(draft, cursor)]
    while cursor.peek(NAME) not in ("", "unless", *({"taking"} - draft.namespaces.keys())):
        found.append(refer_to_names(draft, cursor))
    cursor.look_for(Namespace)
    return tuple(found)
