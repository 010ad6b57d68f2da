"""Keeps each comment in line with whatever it was in line with."""

from itertools import groupby

from kwls.features.formatting.drafts import Draft
from kwls.text.lines import TAB_WIDTH, indent_width, indentation


def place_comments(drafts: list[Draft]) -> None:
    placed: set[int] = set()
    for column, run in groupby(drafts, _comment_column):
        group = list(run)
        # Lines with only a comment may go on with the trailing comment above them.
        del group[: next((place for place, draft in enumerate(group) if draft.code), len(group))]
        if column is not None and len(group) > 1:
            _align(group, column)
            placed.update(draft.number for draft in group)
    # Lining up with the code below comes last, so that it wins.
    for order in (drafts, reversed(drafts)):
        neighbour = None
        for draft in order:
            if draft.code:
                neighbour = draft
                continue
            is_free = draft.comment and draft.number not in placed
            if is_free and neighbour and indent_width(draft.old) == indent_width(neighbour.old):
                draft.gap = indentation(neighbour.code)


def _comment_column(draft: Draft) -> int | None:
    return _columns(draft.old.rstrip(" \t")[: -len(draft.comment)]) if draft.comment else None


def _align(group: list[Draft], column: int) -> None:
    if all(_columns(draft.code + draft.gap) == column for draft in group):
        return
    column = max(column, *(_columns(draft.code) + 1 for draft in group))
    for draft in group:
        draft.gap = " " * (column - _columns(draft.code))


def _columns(text: str) -> int:
    text = text.expandtabs(TAB_WIDTH)
    if text.isascii():
        return len(text)
    # Its tables are slow to import.
    from wcwidth import wcwidth

    return sum(max(wcwidth(character), 0) for character in text)
