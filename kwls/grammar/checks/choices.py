"""Determined choice: wherever statements part ways, the next word must show which way to go."""

from collections.abc import Iterator
from itertools import product

from kwls.grammar.checks.review import Review, hole_of, spelt, written
from kwls.grammar.checks.rival_holes import clash_of, ways_into
from kwls.grammar.lexing.tokens import literal_kind
from kwls.grammar.names import Verb
from kwls.grammar.statements import DEDENT, LAYOUT_KEYWORDS, NEWLINE, PatternSyntax, StatementForm
from kwls.text.diagnostics import Related
from kwls.text.positions import Location
from kwls_parsers.keywords import Arc, Expression, Keyword, Policy, Quandary, Statement, Vertex, quandaries
from kwls_parsers.keywords.determinism import first_symbols

_CODE = "undetermined-choice"


def check(review: Review) -> None:
    for quandary in quandaries(review.graph):
        if quandary.condition == "twice":
            _report_twice(review, quandary.vertex)
        elif quandary.condition == "open end":
            _check_open_end(review, quandary)
        elif quandary.symbol is None:
            _check_optional(review, quandary)
        else:
            _check_fork(review, quandary)
    for vertex in review.graph.vertices:
        _check_options(review, vertex)
    _check_label(review)


def _terminal(symbol: str) -> str:
    """The graph has a space before a kind of token, and before a keyword of the layout."""
    return symbol[1:] if symbol.startswith(" ") and symbol not in LAYOUT_KEYWORDS else literal_kind(symbol)


def _source_of(review: Review, arc: Arc, terminal: str) -> tuple[str, Location]:
    """What the arc makes of the terminal, and where that is written."""
    production, leaf = review.latest(arc)
    if not isinstance(arc.label, Statement):
        verb = "be the keyword" if isinstance(leaf, Keyword) else f"start {leaf.tag.text}"
        return f"{verb} in {written(production)}", leaf.tag.location
    for inner in review.graph.sources[arc.label.types[0]].arcs:
        if any(start.terminal == terminal for start in review.starts([inner])):
            production, leaf = review.latest(inner)
    return f"start the {production.type} {written(production)}", leaf.tag.location


def _report(
    review: Review, quandary: Quandary, terminal: str, advice: str, text: str = "", is_error: bool = True
) -> None:
    """`text` is what can be read in two ways, if that is more than the terminal."""
    readings = [_source_of(review, arc, terminal) for arc in quandary.arcs]
    places = [location for _, location in readings]
    holes = [review.latest(arc)[1].tag.location for arc in quandary.arcs if isinstance(arc.label, Statement)]
    # What brings two inherited statements together is the place that admits them both.
    blamed = max(places if any(map(review.is_own, places)) else places + holes, key=review.lateness)
    word = spelt(terminal)
    text = review.text_before(quandary.vertex, text or word)
    message = f"in {text}, {word} could {readings[0][0]}, or {readings[1][0]}; {advice}"
    related = [Related(location, f"{word} could {reading}") for reading, location in readings]
    related += [Related(location, "where the statement may stand") for location in holes]
    (review.error if is_error else review.warn)(blamed, _CODE, message, *related)


def _check_fork(review: Review, quandary: Quandary) -> None:
    one, other = (first_symbols(review.graph, arc.label) for arc in quandary.arcs)
    for symbol in sorted(one & other):
        is_keyword = any(_after_keyword(review, arc, symbol) for arc in quandary.arcs)
        if is_keyword and (advice := _advice(review, quandary, symbol)):
            _report(review, quandary, _terminal(symbol), advice)
            return
    if clash := _clash_of_holes(review, quandary):
        _report(review, quandary, *clash)


def _after_keyword(review: Review, arc: Arc, symbol: str) -> Vertex | None:
    """Where the arc leads if it takes the symbol as a keyword."""
    if isinstance(arc.label, Statement):
        return review.graph.sources[arc.label.types[0]].keywords.get(symbol)
    return arc.target if arc.label == Keyword(symbol) else None


def _clash_of_holes(review: Review, quandary: Quandary) -> tuple[str, str, str, bool] | None:
    """For `_report`: a text that starts two holes, and that the symbol after them doesn't settle."""
    found = []
    for one, other in product(*(ways_into(review, arc) for arc in quandary.arcs)):
        shared = one.hole.first & other.hole.first
        if shared and (clash := clash_of(review, one, other)):
            terminal = next(
                (each for each in sorted(shared) if spelt(each) == clash.text.split()[0]), min(shared)
            )
            if clash.winner:
                advice = (
                    f"{review.latest(clash.winner.arc)[1].tag.text} reads further, so it will always be taken"
                )
            elif one.hole.reads is other.hole.reads:
                advice = "holes that come after the same words must be written alike, affixes and all"
            else:
                advice = "give one of them a keyword of its own, before its hole or straight after it"
            found.append((terminal, advice, clash.text, clash.winner is None))
    return max(found, key=lambda each: each[3], default=None)


def _to_join(review: Review, quandary: Quandary, symbol: str) -> str | None:
    """Advice, if a longer keyword would settle the way."""
    for after in filter(None, (_after_keyword(review, arc, symbol) for arc in quandary.arcs)):
        words = [word for word in after.keywords if word[0].isalpha()]
        if symbol[0].isalpha() and words and len(words) == len(after.arcs) and not after.completed:
            both = " ".join(map(review.language.spelt, (symbol, words[0])))
            return f'write "{both}" in quotes, to make one keyword of those words'
    return None


def _advice(review: Review, quandary: Quandary, symbol: str) -> str | None:
    """None where a keyword goes before a hole, as it is meant to."""
    language = review.language
    holes = [hole for arc in quandary.arcs if (hole := hole_of(arc.label))]
    keywords = [bool(_after_keyword(review, arc, symbol)) for arc in quandary.arcs]
    if sum(keywords) == 1 and symbol in language.vocabulary.soft_words:
        return None
    has_pattern = any(isinstance(hole.reads, PatternSyntax) for hole in holes)
    if any(keywords) and has_pattern and literal_kind(symbol) in language.keyword_kinds:
        is_declarable = language.policy is Policy.PHRASE and symbol not in language.claimed_words
        return f'keep programs from declaring it, with: reserved "{symbol}"' if is_declarable else None
    return _to_join(review, quandary, symbol) or "give one of them a keyword of its own"


def _check_optional(review: Review, quandary: Quandary) -> None:
    """The walker tries keywords, then statements, then holes in turn. One that may be empty always fits."""
    one, other = quandary.arcs
    shared = {start.terminal for start in review.starts([one])}
    shared &= {start.terminal for start in review.starts([other])}
    if isinstance(one.label, Expression) and one.label.optional and isinstance(other.label, Expression):
        slot, hidden = review.latest(one)[1].tag, review.latest(other)[1].tag
        message = (
            f"{slot.text} may be empty, so it always fits and {hidden.text} is never tried; "
            "put a keyword before one of them"
        )
        blamed = max(slot.location, hidden.location, key=review.lateness)
        related = (Related(slot.location, "may be empty"), Related(hidden.location, "is never tried"))
        review.error(blamed, _CODE, message, *related)
    elif shared:
        advice = "the hole may be empty, so give one of them a keyword of its own"
        _report(review, quandary, min(shared), advice)


def _check_open_end(review: Review, quandary: Quandary) -> None:
    """The innermost statement takes the word, so the language works, though maybe not as was meant."""
    vertex, layout = quandary.vertex, review.language.layout
    after_break = any(
        isinstance(arc.label, Statement) or arc.label in (Keyword(NEWLINE), Keyword(DEDENT))
        for _, arc in review.incoming[vertex]
    )
    on_same_line = layout.several and not (layout.separator and isinstance(quandary.arcs[1].label, Statement))
    if not (after_break or on_same_line or (vertex.statements and not layout.indent)):
        return
    shared = first_symbols(review.graph, quandary.arcs[0].label) & first_symbols(
        review.graph, quandary.arcs[1].label
    )
    keywords = (
        each for each in sorted(shared) if any(_after_keyword(review, arc, each) for arc in quandary.arcs)
    )
    # A soft keyword gives way to a hole where it doesn't fit.
    symbol = next((each for each in keywords if _is_reserved_in(review, quandary, each)), None)
    clash = None if symbol else _clash_of_holes(review, quandary)
    if not symbol and not clash:
        return
    terminal = clash[0] if clash else _terminal(symbol or "")
    advice = _to_join(review, quandary, symbol or " ") or "end the statement with a keyword to allow both"
    production, leaf = review.latest(quandary.arcs[0])
    reading, location = _source_of(review, quandary.arcs[1], terminal)
    word = spelt(terminal)
    message = (
        f"in {review.text_before(vertex, word)}, {word} could go on with {written(production)}, or come "
        f"after it and {reading}. It will always go on; {advice}"
    )
    review.warn(leaf.tag.location, _CODE, message, Related(location, f"{word} could {reading}"))


def _is_reserved_in(review: Review, quandary: Quandary, symbol: str) -> bool:
    is_soft = symbol in review.language.vocabulary.soft_words
    return not is_soft or all(_after_keyword(review, arc, symbol) for arc in quandary.arcs)


def _report_twice(review: Review, vertex: Vertex) -> None:
    first, *others = vertex.completed
    for other in others:
        message = (
            f"{review.text_before(vertex)} could be {written(other)} or the earlier {written(first)}; "
            "remove one, or give it a keyword of its own"
        )
        review.error(other.tag.location, _CODE, message, Related(first.tag.location, "the earlier statement"))


def _check_options(review: Review, vertex: Vertex) -> None:
    """An option takes effect only once all the statements that are still possible have it."""
    for production in vertex.productions:
        form = production.tag
        if not (form.opens_scope or form.within or form.refusal or form.starts_line):
            continue
        for rival in vertex.productions:
            for option in _late_options(review, vertex, form, rival.tag, production in vertex.completed):
                message = (
                    f"{review.text_before(vertex)} could still be {written(rival)}, so `{option}` would come "
                    "too late; give both statements that option, or let them part ways sooner"
                )
                review.warn(form.location, _CODE, message, Related(rival.tag.location, "starts alike"))


def _late_options(
    review: Review, vertex: Vertex, form: StatementForm, rival: StatementForm, ends: bool
) -> Iterator[str]:
    if form.opens_scope and not rival.opens_scope:
        labels = [arc.label for arc in vertex.arcs if any(each.tag is form for each, _ in arc.leaves)]
        actions = [
            each for hole in filter(None, map(hole_of, labels)) for each in review.language.actions(hole)
        ]
        holds_statements = any(isinstance(label, Statement) for label in labels)
        if holds_statements or any(action.verb is not Verb.USES for action in actions):
            yield "opens scope"
    if ends and len(vertex.completed) == 1:
        if form.within and form.within is not rival.within:
            yield "within"
        if form.refusal and form.refusal != rival.refusal:
            yield "error"
        if form.starts_line and not rival.starts_line:
            yield "starts line"


def _check_label(review: Review) -> None:
    layout = review.language.layout
    if not layout.label or layout.label_required or not (label := hole_of(layout.label)):
        return
    for type in review.language.types.values():
        source = review.graph.sources.get(type.name)
        for start in review.starts(source.arcs if source else ()):
            if start.terminal in label.first:
                message = (
                    f"at the start of a line, {spelt(start.terminal)} is always taken for the line's label; "
                    "start this statement with a keyword"
                )
                review.warn(start.location, _CODE, message, Related(layout.label.tag.location, "the label"))
