"""The `when` clause of a rule: where in a tree it may be used."""

from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.lexing.tokens import TokenKind
from kwls.grammar.names import Role
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.source import NAME, Cursor
from kwls.grammar.notation.words import CLAUSES
from kwls_parsers.constraints import All, Constraint, Context, Domination, Not, Some

_NOT_SYMBOLS = ("", "_", "or", "over", *CLAUSES)


def read_constraint(draft: Draft, cursor: Cursor) -> Constraint:
    options = [_conjunction(draft, cursor)]
    while cursor.take("or"):
        options.append(_conjunction(draft, cursor))
    return options[0] if len(options) == 1 else Some(tuple(options))


def _conjunction(draft: Draft, cursor: Cursor) -> Constraint:
    parts = [_predicate(draft, cursor)]
    while cursor.take("and"):
        parts.append(_predicate(draft, cursor))
    return parts[0] if len(parts) == 1 else All(tuple(parts))


def _predicate(draft: Draft, cursor: Cursor) -> Constraint:
    with cursor.nested():
        if cursor.take("not"):
            return Not(_predicate(draft, cursor))
        if cursor.take("("):
            constraint = read_constraint(draft, cursor)
            cursor.need(")")
            return constraint
    if cursor.sees("under", "over"):
        above = (
            _symbols(draft, cursor) or cursor.fail("a class of expression") if cursor.take("under") else ()
        )
        below = _symbols(draft, cursor) or cursor.fail("a symbol") if cursor.take("over") else ()
        return Domination(above, below)
    left = _symbols(draft, cursor)
    cursor.need("_")
    return Context(left, _symbols(draft, cursor))


def _symbols(draft: Draft, cursor: Cursor) -> tuple[str, ...]:
    symbols = []
    while True:
        cursor.look_for(TokenKind, ExpressionClass, Role)
        if literal := cursor.maybe_string("keyword"):
            symbols.append(draft.terminal(literal))
        elif cursor.peek(NAME) in _NOT_SYMBOLS:
            return tuple(symbols)
        else:
            symbols.append(draft.resolve_any(cursor.name("a symbol"), TokenKind, ExpressionClass, Role).name)
