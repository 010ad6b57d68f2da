"""What would be found if a chunk had another text. The document must be settled, and stays as it is."""

from collections.abc import Iterable
from typing import NamedTuple

from attrs import evolve

from kwls.analysis.checking.checker import Checker
from kwls.analysis.checking.evaluation import Values
from kwls.analysis.holes.expressions import read_expression
from kwls.analysis.holes.surroundings import HoleInput
from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.stack import frames_from
from kwls.analysis.queries.recording import Recorder
from kwls.analysis.queries.tree import ChunkTree
from kwls.analysis.statements.parser import Parser
from kwls.analysis.symbols.resolver import Resolver
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.statements import Hole, Reader


class Trial(NamedTuple):
    """`problems` end with the syntax error, if it `has_error`."""

    tree: ChunkTree
    problems: tuple[Problem, ...]
    has_error: bool


def try_text(document: Document, chunk: Chunk, text: str) -> Trial:
    recorder = Recorder(document)
    syntax = recorder.record(chunk, text).syntax
    problems = (*recorder.checker.finish(syntax).problems, *syntax.errors)
    return Trial(recorder.tree, problems, bool(syntax.errors))


def parses_after(document: Document, chunk: Chunk, texts: Iterable[str]) -> bool:
    """Whether these lines, put before a chunk, leave no syntax error up to its end.

    Before the end of the file, they must also finish every statement.
    """
    stack, is_end = chunk.entry, chunk is document.chunks.end
    for text in texts if is_end else (*texts, chunk.text):
        recorder = Recorder(document)
        stack = recorder.record(chunk, text, stack).stack
        if recorder.is_damaged:
            return False
    return not is_end or all(each.vertex.completed or each.note.damaged for each in frames_from(stack))


class HoleTrial(NamedTuple):
    """The hole would take `tokens` up to `stop`. It has no `values` if they are incomplete."""

    tokens: Tokens
    stop: int
    values: Values | None


def try_hole(document: Document, chunk: Chunk, hole: Hole, start: int) -> HoleTrial:
    """Read a chunk's tokens from `start` on as this hole, in the chunk's last scope. Raises LimitExceeded."""
    assert chunk.entry is not None
    checker = Checker(Resolver(document.tables))
    parser = Parser(checker)
    parser.parse(chunk, chunk.text, chunk.entry, document.scopes_of(chunk))
    tokens = parser.tokens
    if not isinstance(hole.reads, Reader):
        values = (tokens.texts[start],) if tokens.kinds[start] in hole.first else None
        return HoleTrial(tokens, start + 1, values)
    place = HoleInput(evolve(hole, terms=()), start, parser.note.holder, None, parser.vertex)
    step = read_expression(checker, place, hole.reads.engines, tokens, parser.steps)
    checker.catch_up()
    return HoleTrial(tokens, step.stop, checker.affixes_of(step))
