"""The shape of each statement by itself: restriction R1, the layout's keywords, and loops that read nothing.

R2 is with the continuations, which can show the text that breaks it. R3 is with the choices.
"""

from kwls.grammar.checks.review import Review, written
from kwls.grammar.statements import DEDENT, INDENT, LAYOUT_KEYWORDS, NEWLINE
from kwls_parsers.keywords import Expression, Keyword, Production, Statement, breaches
from kwls_parsers.keywords.grammar import Succession


def check(review: Review) -> None:
    for production in review.productions:
        order = Succession(production)
        if production not in review.programs:
            _check_start(review, production, order)
            _check_line_breaks(review, order)
        _check_blocks(review, order)
        _check_loops(review, order)


def _check_start(review: Review, production: Production, order: Succession) -> None:
    faults = [each.leaf for each in breaches(production, open_ends=True) if each.restriction == "R1"]
    firsts = [leaf for index, leaf in enumerate(order.leaves) if index in order.first]
    faults += [leaf for leaf in firsts if isinstance(leaf, Keyword) and leaf.word in (NEWLINE, DEDENT)]
    if not faults:
        return
    leaf = next(filter(None, faults), None)
    if leaf is None:
        message = (
            f"all of {written(production)} may be left out, so an empty text would be any number of them"
        )
    elif isinstance(leaf, Statement):
        message = f"a text that starts like {leaf.tag.text} could be just that, or {written(production)}"
    elif isinstance(leaf, Expression):
        message = f"{leaf.tag.text} may be empty, so any text at all could start {written(production)}"
    else:
        message = f"{leaf.tag.text} can't show where a statement starts"
    location = (leaf or production).tag.location
    review.error(location, "bad-pattern", f"{message}; start the statement with a keyword")


def _check_line_breaks(review: Review, order: Succession) -> None:
    """Under `indent`, a run of statements up to a closing keyword needs a place where the line may end."""
    for index, leaf in enumerate(order.leaves if review.language.layout.indent else ()):
        if leaf in (Keyword(NEWLINE), Keyword(INDENT)):
            return
        if isinstance(leaf, Statement):
            following = [order.leaves[after] for after in order.after[index] - {order.end}]
            is_closed = any(
                isinstance(each, Keyword) and each.word not in LAYOUT_KEYWORDS for each in following
            )
            sources = filter(None, map(review.graph.sources.get, leaf.types))
            if (
                index in order.after[index]
                and is_closed
                and not any(INDENT in each.keywords for each in sources)
            ):
                message = (
                    f"under `layout indent`, a line can't end before {leaf.tag.text}; "
                    "put <newline> before it, or <indent> and <dedent> round it"
                )
                review.warn(leaf.tag.location, "bad-pattern", message)
            return


def _check_blocks(review: Review, order: Succession) -> None:
    """Each <dedent> needs an <indent> of its own on every way to it."""
    pending = [(index, 0) for index in sorted(order.first - {order.end})]
    least_depth: dict[int, int] = {}
    for index, depth in pending:
        if least_depth.get(index, depth + 1) <= depth:
            continue
        least_depth[index] = depth
        leaf = order.leaves[index]
        depth += (leaf == Keyword(INDENT)) - (leaf == Keyword(DEDENT))
        if depth < 0:
            message = "no block is open here; put <indent> before this in the same statement"
            return review.error(leaf.tag.location, "bad-pattern", message)
        pending += ((after, depth) for after in sorted(order.after[index] - {order.end}))
    return None


def _check_loops(review: Review, order: Succession) -> None:
    optional = {
        index for index, leaf in enumerate(order.leaves) if isinstance(leaf, Expression) and leaf.optional
    }
    for index in sorted(optional):
        reached = list(order.after[index] & optional)
        for other in reached:
            reached += (order.after[other] & optional).difference(reached)
        if index in reached:
            slot = order.leaves[index].tag
            message = (
                f"{slot.text} may be empty, so it could be repeated for ever without reading anything; "
                "repeat something that can't be empty"
            )
            review.error(slot.location, "bad-pattern", message)
            return
