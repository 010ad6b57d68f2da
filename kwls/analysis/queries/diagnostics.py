"""Gives a document's problems their line numbers."""

from collections.abc import Iterator
from functools import partial
from heapq import nsmallest
from itertools import groupby, islice

from kwls.analysis.holes.patterns import DeclaredStatement
from kwls.analysis.incremental.document import Document
from kwls.analysis.messages.clashes import clash_problems
from kwls.analysis.model.lines import Line, key_of
from kwls.analysis.model.problems import AFTER_PREVIOUS_TOKEN, Place, Problem
from kwls.analysis.queries.silencing import is_silenced
from kwls.analysis.symbols.usage import Usable
from kwls.text.diagnostics import Diagnostic, Fix, Related, Severity
from kwls.text.positions import Edit, Location, Position, Range
from kwls.text.wording import shorten

MAX_DIAGNOSTICS = 500
MAX_HINTS = 100


def diagnostics_of(document: Document) -> list[Diagnostic]:
    """As far as the analysis has got. Past the limit, one more says how many are left out."""
    troubled = document.structure.troubled
    whole_file = [*clash_problems(document), *_import_problems(document)]
    first_lines = nsmallest(MAX_DIAGNOSTICS + 1, troubled, key=key_of)
    problems = [*((line, problem) for line in first_lines for problem in line.problems), *whole_file]
    problems.sort(key=lambda each: (each[0].key, each[1].start, each[1].code, each[1].message))
    found = [_diagnostic(document, *each) for each in problems[: MAX_DIAGNOSTICS + 1]]
    found.sort(key=lambda each: (each.range.start, each.code, each.message, each.related))
    if len(found) > MAX_DIAGNOSTICS:
        left_out = sum(len(line.problems) for line in troubled) + len(whole_file) - MAX_DIAGNOSTICS
        message = f"{left_out:,} more errors from here on are not shown"
        found[-1] = Diagnostic(found[-1].range, "limit-exceeded", message, Severity.INFO)
    found += islice(_hints(document), MAX_HINTS) if document.usage.unused else ()
    lines, lexer = document.lines, document.language.lexer
    return [each for each in found if not is_silenced(each.code, lines[each.range.start.line].text, lexer)]


def _hints(document: Document) -> Iterator[Diagnostic]:
    for _, on_one_line in groupby(document.usage.unused, lambda each: each.line):
        for each in sorted(on_one_line, key=lambda each: each.start):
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


def _import_problems(document: Document) -> Iterator[tuple[Line, Problem]]:
    for each in document.imports:
        if each.failure:
            path = shorten(f'"{each.written}"')
            message = f"{path} {each.failure}"
            yield each.line, Problem(each.start, each.end, "import-not-found", message)


def location_of(place: Place | Location) -> Location:
    if isinstance(place, Location):
        return place
    return Location(place.document.path, place.document.range_of(place.line, place.start, place.end))


def _diagnostic(document: Document, line: Line, problem: Problem) -> Diagnostic:
    if problem.start == AFTER_PREVIOUS_TOKEN:
        position = _after_previous_token(document, line)
        where = Range(position, position)
    else:
        where = document.range_of(line, problem.start, problem.end)
    related = tuple(Related(location_of(place), message) for place, message in problem.related)
    fixes = partial(_fixes, document, line, problem)
    return Diagnostic(where, problem.code, problem.message, related=related, fixes=fixes)


def _after_previous_token(document: Document, line: Line) -> Position:
    previous = document.previous_with_tokens(line)
    if previous is None:
        return Position(0, 0)
    head = document.head_of(document.lines.number(previous))
    tokens = document.language.lexer.scan(document.logical_text(head) or "")
    return document.position(document.lines[head], tokens.starts[-1])


def _fixes(document: Document, line: Line, problem: Problem) -> list[Fix]:
    return [
        Fix(
            title, tuple(Edit(document.range_of(line, start, end), text) for start, end, text in replacements)
        )
        for title, replacements in problem.remedies()
    ]
