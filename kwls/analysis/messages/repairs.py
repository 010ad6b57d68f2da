"""The fewest edits of tokens that mend a broken expression."""

from kwls.analysis.model.problems import Remedy, Replacement
from kwls.grammar.expressions import HELPER
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.lexing.tokens import literal_text
from kwls.grammar.statements import Reader
from kwls.text.wording import quote
from kwls_parsers import Budget, LimitExceeded
from kwls_parsers.keywords import Vertex

_MOST_EDITS = 3
_STEPS = 100_000

# A name or a number can't be made up, so where the cheapest repair needs one, try again with these prices.
_PRICES: tuple[dict[str, int], ...] = ({}, {"insert_cost": 3, "replace_cost": 5})


def repair_remedies(
    reader: Reader, tokens: Tokens, kinds: list[str], start: int, wrong: int, after: Vertex
) -> list[Remedy]:
    """The expression starts at token `start`, goes wrong at `wrong`, and leads to the vertex `after`."""
    ends = ("", *after.keywords, *after.starts)
    stop = next(index for index in range(wrong, len(kinds)) if tokens.words[index] in ends)
    if HELPER in reader.expression.name:
        # A hole of a pattern ends at the pattern's next keyword, which can be any word.
        known = reader.expression.grammar.terminals
        stop = next((index for index in range(wrong, stop) if kinds[index] not in known), stop)
    sentence = reader.expression.with_any_role(kinds[start:stop])
    algebraic = reader.engines.algebraic
    for prices in _PRICES if algebraic else ():
        try:
            repair = algebraic and algebraic.repair(sentence, Budget(_STEPS), **prices)
        except LimitExceeded:
            return []
        if not repair or not 0 < len(repair.edits) <= _MOST_EDITS:
            return []
        texts = [literal_text(edit.terminal) if edit.terminal else "" for edit in repair.edits]
        steps = [
            _step(tokens, start + edit.index, edit.kind, text)
            for edit, text in zip(repair.edits, texts, strict=True)
            if text is not None and not (text.isalpha() and text not in _operator_words(reader))
        ]
        if len(steps) == len(texts):
            return [Remedy(" and ".join(title for title, _ in steps), tuple(change for _, change in steps))]
    return []


def _operator_words(reader: Reader) -> set[str | None]:
    return {literal_text(terminal) for terminal in reader.expression.operators}


def _step(tokens: Tokens, index: int, kind: str, text: str) -> tuple[str, Replacement]:
    start, end = tokens.span(index, index + 1)
    before = tokens.end(index - 1) if index else start
    if kind == "replace":
        spaced = _spaced(text, before == start, end == tokens.starts[index + 1]) if text.isalpha() else text
        return f"replace {quote(tokens.texts[index])} by {quote(text)}", Replacement(start, end, spaced)
    if kind == "delete":
        is_spaced = before < start and (end < tokens.starts[index + 1] or not tokens.kinds[index + 1])
        # A wider gap may hold a comment or a line break.
        start -= is_spaced and start - before == 1
        return f"remove {quote(tokens.texts[index])}", Replacement(start, end, "")
    if text in ("(", "[", "{"):
        return f"insert {quote(text)}", Replacement(start, start, text)
    hugs = text in (")", "]", "}", ",", ";", ":") or not tokens.kinds[index]
    spaced = text if hugs and not text.isalpha() else _spaced(text, True, before == start)
    return f"insert {quote(text)}", Replacement(before, before, spaced)


def _spaced(text: str, before: bool, after: bool) -> str:
    return " " * before + text + " " * after
