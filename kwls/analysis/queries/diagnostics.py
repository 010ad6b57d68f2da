"""Gives a document's problems their line numbers."""

from collections.abc import Iterator
from functools import partial
from heapq import nsmallest
from itertools import groupby, islice

from kwls.analysis.incremental.document import Document
from kwls.analysis.messages.clashes import clash_problems
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.ordering import key_of
from kwls.analysis.model.problems import AFTER_PREVIOUS_TOKEN, Problem, location_of
from kwls.analysis.model.records import DeclaredStatement, Usable
from kwls.analysis.model.source import SourceFile
from kwls.analysis.queries.silencing import is_silenced
from kwls.text.diagnostics import Diagnostic, Fix, Related, Severity
from kwls.text.positions import Edit, Position, Range
from kwls.text.wording import shorten

MAX_DIAGNOSTICS = 500
MAX_HINTS = 100


def diagnostics_of(document: Document) -> list[Diagnostic]:
    """As far as the analysis has got. Past the limit, one more says how many are left out."""
    by_chunk, layers = document.problems, filter(None, (document.declarations, document.imported))
    whole_file = [*clash_problems(document.file, layers, document.brought_by), *_import_problems(document)]
    first_chunks = nsmallest(MAX_DIAGNOSTICS + 1, by_chunk, key=key_of)
    problems = [*((chunk, problem) for chunk in first_chunks for problem in by_chunk[chunk]), *whole_file]
    problems.sort(key=lambda each: (each[0].key, each[1].start, each[1].code, each[1].message))
    found = [_diagnostic(document.file, *each) for each in problems[: MAX_DIAGNOSTICS + 1]]
    found.sort(key=lambda each: (each.range.start, each.code, each.message, each.related))
    if len(found) > MAX_DIAGNOSTICS:
        left_out = sum(map(len, by_chunk.values())) + len(whole_file) - MAX_DIAGNOSTICS
        message = f"{left_out:,} more errors from here on are not shown"
        found[-1] = Diagnostic(found[-1].range, "limit-exceeded", message, Severity.INFO)
    found += islice(_hints(document), MAX_HINTS) if document.usage.unused else ()
    lines, lexer = document.lines, document.language.lexer
    return [each for each in found if not is_silenced(each.code, lines[each.range.start.line].text, lexer)]


def _hints(document: Document) -> Iterator[Diagnostic]:
    for _, in_one_chunk in groupby(document.usage.unused, lambda each: each.chunk):
        for each in sorted(in_one_chunk, key=lambda each: each.start):
            if hint := _hint(document, each):
                yield Diagnostic(location_of(each).range, *hint, Severity.HINT)


def _hint(document: Document, unused: Usable) -> tuple[str, str] | None:
    """Nothing is said of a declaration that has an error already."""
    declarations = document.declarations
    if isinstance(unused, DeclaredStatement):
        name = (
            " ".join(unused.constructor.phrase) if unused.sound and declarations.is_accepted(unused) else None
        )
    elif not unused.namespace.exported:
        return "unused-name", f"{shorten(unused.text)} is never used"
    else:
        name = unused.text if declarations.exported(unused.namespace, unused.name) is unused else None
    return ("unused-declaration", f"{shorten(name)} is never used") if name else None


def _import_problems(document: Document) -> Iterator[tuple[Chunk, Problem]]:
    for each in document.imports:
        if each.failure:
            path = shorten(f'"{each.written}"')
            message = f"{path} {each.failure}"
            yield each.chunk, Problem(each.start, each.end, "import-not-found", message)


def _diagnostic(file: SourceFile, chunk: Chunk, problem: Problem) -> Diagnostic:
    if problem.start == AFTER_PREVIOUS_TOKEN:
        position = _after_previous_token(file, chunk)
        where = Range(position, position)
    else:
        where = file.range_of(chunk, problem.start, problem.end)
    related = tuple(Related(location_of(place), message) for place, message in problem.related)
    fixes = partial(_fixes, file, chunk, problem)
    return Diagnostic(where, problem.code, problem.message, related=related, fixes=fixes)


def _after_previous_token(file: SourceFile, chunk: Chunk) -> Position:
    line = file.code_before(chunk.line)
    if line is None:
        return Position(0, 0)
    previous = file.chunk_at(file.lines.index(line))
    return file.position(previous, file.language.lexer.scan(previous.text).starts[-1])


def _fixes(file: SourceFile, chunk: Chunk, problem: Problem) -> list[Fix]:
    return [
        Fix(title, tuple(Edit(file.range_of(chunk, start, end), text) for start, end, text in replacements))
        for title, replacements in problem.remedies()
    ]
