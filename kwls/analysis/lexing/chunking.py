"""Applies an edit to the lines, lexes on until the state is as it was, and cuts that part into chunks."""

from bisect import bisect_right
from itertools import groupby, pairwise
from typing import NamedTuple

from kwls.analysis.lexing.states import has_states, joined_text, state_after
from kwls.analysis.model.lines import AT_REST, Chunk, Line
from kwls.analysis.model.source import SourceFile, line_key_of
from kwls.text.lines import Splice


class Change(NamedTuple):
    """The chunks from index `start` on are now `chunks`. Some are new, and the others were edited."""

    start: int
    chunks: list[Chunk]
    removed: list[Chunk]
    has_other_first: bool
    """Whether the chunk at `start` is not the one that was there."""


def fill(file: SourceFile, texts: list[str]) -> None:
    """Give an empty file its lines and chunks."""
    lines, keys = file.lines.all, [*map(float, range(len(texts)))]
    lines[:0] = map(Line, keys, texts)
    if has_states(file.language):
        _lex(file, 0, len(texts))
        file.chunks.all[:0] = (Chunk(line.key, line, text) for line, text in _cut(file, 0, len(texts)))
    else:
        file.chunks.all[:0] = map(Chunk, keys, lines, texts)


def apply(file: SourceFile, splice: Splice) -> Change | None:
    """None if the text stays as it is."""
    if splice.stop - splice.start == len(splice.lines) == 1 and not has_states(file.language):
        return _retype(file, splice.start, splice.lines[0])
    start, stop, texts = _narrowed(file, splice)
    if start == stop and not texts:
        return None
    lines, kept = file.lines, min(len(texts), stop - start)
    # A line that is typed in keeps its identity, and so does the chunk that starts on it.
    for line, text in zip(lines.all[start : start + kept], texts, strict=False):
        line.text = text
    if kept < max(len(texts), stop - start):
        keys = lines.new_keys(start + kept, len(texts) - kept)
        lines.all[start + kept : stop] = map(Line, keys, texts[kept:])
    stop = start + len(texts)
    if has_states(file.language):
        stop = _lex(file, start, stop)
        while lines[start].state != AT_REST:
            start -= 1
    return _replace_chunks(file, start, stop)


def _retype(file: SourceFile, number: int, text: str) -> Change | None:
    """The short way for most keystrokes, where a line is a chunk and stays one."""
    chunk = file.chunks.all[number]
    if text == chunk.text:
        return None
    chunk.text = chunk.line.text = text
    return Change(number, [chunk], [], has_other_first=False)


def _narrowed(file: SourceFile, splice: Splice) -> Splice:
    """Without the lines at both ends that stay as they are."""
    lines, (start, stop, texts) = file.lines.all, splice
    same = 0
    while same < min(len(texts), stop - start) and lines[start + same].text == texts[same]:
        same += 1
    start, end = start + same, len(texts)
    while end > same and stop > start and lines[stop - 1].text == texts[end - 1]:
        stop, end = stop - 1, end - 1
    return Splice(start, stop, texts[same:end])


def _lex(file: SourceFile, start: int, stop: int) -> int:
    """Renew the states from line `start` on. Gives the first line from `stop` on that was and is at rest."""
    lines, number = file.lines.all, start
    while True:
        state = state_after(file.language, lines[number - 1]) if number else AT_REST
        line = lines[number]
        is_unaffected = number >= stop and state == line.state == AT_REST
        line.state = state
        if is_unaffected or line is file.lines.end:
            return number
        number += 1


def _cut(file: SourceFile, start: int, stop: int) -> list[tuple[Line, str]]:
    """The first line and the text of each chunk in these lines."""
    lines = file.lines.all
    firsts = [number for number in range(start, stop) if lines[number].state == AT_REST]
    # After a continuation sign on the last line, the end of the file serves as the next.
    ends = pairwise([*firsts, stop + (lines[stop].state != AT_REST)])
    return [(lines[first], joined_text(file.language, lines[first:end])) for first, end in ends]


def _replace_chunks(file: SourceFile, start: int, stop: int) -> Change:
    lines, chunks = file.lines.all, file.chunks
    # The chunks of deleted lines lie between those of the lines that remain.
    low = bisect_right(chunks.all, lines[start - 1].key, key=line_key_of) if start else 0
    high = low
    while chunks.all[high].line is not lines[stop]:
        high += 1
    first, cuts = chunks.all[low], _cut(file, start, stop)
    old = {chunk.line: chunk for chunk in chunks.all[low:high]}
    kept = {line: old.pop(line) for line, _ in cuts if line in old}
    chunks.all[low:high] = kept.values()
    index = low
    for is_kept, group in groupby(cuts, lambda cut: cut[0] in kept):
        firsts, texts = zip(*group, strict=True)
        if is_kept:
            for line, text in zip(firsts, texts, strict=True):
                kept[line].text = text
        else:
            chunks.all[index:index] = map(Chunk, chunks.new_keys(index, len(texts)), firsts, texts)
        index += len(texts)
    return Change(low, chunks.all[low:index], [*old.values()], chunks.all[low] is not first)
