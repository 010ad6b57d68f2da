"""Moves whole runs of statements to another block without parsing them again.

Typing a keyword that opens a block changes the stack of every later chunk. This keeps that to the price of
a few dozen chunks, and one step for each run.
"""

from math import inf

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.ordering import Key, KeyedList
from kwls.analysis.model.stack import Run, depth, frames_from, is_block, same_stack
from kwls_parsers.keywords import Frame

RUN_LENGTH = 32
DEEPEST_MOVED = 100
"""Deeper chunks are parsed again instead, so that a move takes none of them past the limit on nesting."""


def run_starting_at(chunk: Chunk) -> Run | None:
    entry = chunk.entry
    return entry if type(entry) is Run and entry.first is chunk else None


def link(block: Frame | None, run: Run) -> None:
    """Make `run` the next after `block`, in place of the one that it followed."""
    if run.previous is not None and run.previous.next is run:
        run.previous.next = None
    run.previous = block if type(block) is Run else None
    if run.previous is not None:
        run.previous.next = run


def dissolve(run: Run) -> None:
    """Call when its first chunk is deleted, or is about to get another entry."""
    link(None, run)
    run.first = None


def continues(state: Frame, run: Run) -> bool:
    """Whether the run is in the very place that this stack stands for."""
    return state.vertex is run.vertex and state.note == run.note and same_stack(state.below, run.below)


def adopt(block: Frame, run: Run, before: Key = inf) -> tuple[Frame, Run]:
    """Move runs into `block` while that changes nothing in them, up to a chunk that awaits parsing.

    Gives the stack after them, and the first run that must be parsed.
    """
    vertex, note, below = block.vertex, block.note, block.below
    admitted = {type for type, target in vertex.statements.items() if target is vertex}
    if vertex.expressions or vertex.unannounced or run.vertex.unannounced or note.within != run.note.within:
        return block, run
    if depth(block) > DEEPEST_MOVED:
        return block, run
    first = run
    while (following := run.next) is not None and run.is_movable and run.types <= admitted:
        if following.first is None or following.first.key > before:
            break
        run.vertex, run.note, run.below = vertex, note, below
        last, run = run, following
    if run is first:
        return block, run
    link(block, first)
    return last, run


def cut(state: Frame, chunks: KeyedList[Chunk], index: int) -> Frame:
    """The entry for chunk `index`: a new run if the last one, or the block, has grown long enough."""
    if type(state) is Run:
        if abs(index - state.index) < RUN_LENGTH or state.first is None:
            return state
        state.index = began = chunks.index(state.first)
    elif is_block(state):
        # Most blocks are short, so first see whether the opener is close by.
        opener = state.note.chunk
        if opener is not None and (index < RUN_LENGTH or opener.key > chunks[index - RUN_LENGTH].key):
            return state
        # The opener is far enough above.
        began = -RUN_LENGTH
    else:
        return state
    if index - began < RUN_LENGTH:
        return state
    run = Run(state, chunks[index], index)
    link(state, run)
    return run


def mark_unmovable(top: Frame) -> None:
    for frame in frames_from(top):
        if type(frame) is Run:
            frame.is_movable = False
