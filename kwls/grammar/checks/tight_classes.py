"""What a `tight` class can't hold, and what can't hold one."""

from kwls.grammar.checks.review import Review, hole_of
from kwls.grammar.expressions import HELPER, ExpressionClass
from kwls.grammar.statements import Reader
from kwls.text.diagnostics import Related


def check(review: Review) -> None:
    language = review.language
    holes = (hole_of(arc.label) for vertex in review.graph.vertices for arc in vertex.arcs)
    for expression in dict.fromkeys(
        hole.reads.expression for hole in holes if hole and isinstance(hole.reads, Reader)
    ):
        if expression.is_tight:
            _check_tokens(review, expression)
        elif inner := next((each for each in expression.parts if each.is_tight), None):
            message = (
                f"{expression.name} uses {inner.name}, but a whole hole is `tight` or none of it is; "
                f"make {expression.name} tight too, or give {inner.name} a hole of its own"
            )
            review.error(
                expression.location, "bad-grammar", message, Related(inner.location, "the tight class")
            )
    for token in language.lexer.kinds:
        inside = token.interpolation and language.vocabulary.classes.get(token.interpolation.expression)
        if token.interpolation and inside and inside.is_tight:
            review.error(
                token.interpolation.location, "bad-grammar", "a class inside a text can't be `tight`"
            )


def _check_tokens(review: Review, expression: ExpressionClass) -> None:
    tokens = review.language.vocabulary.tokens
    for alternative in (each for part in expression.parts if HELPER not in part.name for each in part.own):
        for call in alternative.rule.body:
            token = tokens.get(call.symbol.removesuffix(f"{HELPER}whole"))
            if token and (token.interpolation or token.enclosed or token.is_multiline):
                message = (
                    f"{token.name} can't be part of a `tight` class, whose tokens are plain "
                    "and on one line; write its parts as rules"
                )
                review.error(alternative.location, "bad-grammar", message)
