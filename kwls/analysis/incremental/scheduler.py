"""Keeps the analysis of every line up to date: walks the lines that are due, and those that they affect."""

from heapq import heappop, heappush
from math import inf
from typing import TYPE_CHECKING

from kwls.analysis.incremental import runs
from kwls.analysis.messages.syntax_errors import unfinished_at_end
from kwls.analysis.model.lines import Key, Line
from kwls.analysis.model.problems import Problem
from kwls.analysis.model.stack import Scope, depth, same_stack
from kwls.analysis.statements.parser import LineWalker
from kwls.analysis.symbols.usage import Usable
from kwls_parsers.keywords import Frame

if TYPE_CHECKING:
    from kwls.analysis.incremental.document import Document

MAX_NESTING = 2_500

_MOST_CHANGES = 1_000
"""How often what a line declares may change before all is settled. It might hang on itself."""


class Scheduler:
    """Lines are taken from the top down, so each is walked with all above it up to date."""

    def __init__(self, document: "Document") -> None:
        self.document = document
        self.lines = document.lines
        self.troubled: set[Line] = set()
        """The lines that have problems."""
        self.walked = 0
        """How many times a line has been walked, which is what the work of an edit comes to."""
        self._due: list[tuple[Key, int, Line]] = []
        self._reached: Key = -inf
        self._changes: dict[Line, int] = {}
        self._walker = LineWalker(document)
        self._has_runs = document.language.is_relocatable
        self._joins_lines = document.language.layout.continuation is not None

    @property
    def is_settled(self) -> bool:
        return not self._due

    def is_settled_up_to(self, line: Line) -> bool:
        return not self._due or self._due[0][0] > line.key

    def recheck(self, line: Line) -> None:
        if not line.is_due and line.entry is not None:
            line.is_due = True
            heappush(self._due, (line.key, id(line), line))

    def restart(self) -> None:
        """The first line is another than it was."""
        first = self.lines[0]
        if run := runs.run_starting_at(first):
            runs.dissolve(run)
        first.entry = self.document.root
        self.recheck(first)

    def forget(self, line: Line) -> None:
        """Undo all that a deleted line did."""
        if run := runs.run_starting_at(line):
            runs.dissolve(run)
        self._clear(line)
        line.entry, line.is_due = None, False

    def _clear(self, line: Line) -> None:
        self.document.names.set_reads(line, ())
        self.document.names.set_declares(line, [])
        self.document.usage.replace(line.uses, ())
        self._set_closes(line, ())
        line.problems = line.opens = line.uses = ()
        self.troubled.discard(line)

    def work(self, most: float = inf) -> None:
        """Walk at most about this many lines."""
        due, lines, stop = self._due, self.lines.all, self.walked + most
        while due and self.walked < stop:
            line = heappop(due)[2]
            if not line.is_due:
                continue
            number: int | None = self.lines.number(line)
            while number is not None:
                line = lines[number]
                if self.walked >= stop or (due and due[0][0] < line.key):
                    line.is_due = False
                    self.recheck(line)
                    break
                line.is_due = False
                if line is self.lines.end:
                    self._check_end(line)
                    break
                number = self._hand_over(self._walk(line, number), number + 1)
        if not due:
            self._changes.clear()

    def _walk(self, line: Line, number: int) -> Frame:
        entry, walker = line.entry, self._walker
        assert entry is not None
        self.walked += 1
        line.highlights = None
        text = self.document.logical_text(number) if self._joins_lines else line.text
        if text is None:
            self._clear(line)
            return entry
        state = walker.walk_line(line, text, entry)
        if state.note.line is line and depth(state) > runs.DEEPEST_MOVED:
            state = self._limit_nesting(state)
        found, table = walker.names, self.document.names
        if found.reads or line.reads:
            reads = tuple(dict.fromkeys(found.reads))
            if reads != line.reads:
                table.set_reads(line, reads)
        if found.declared or line.declares:
            self._set_declares(line)
        if (found.used or line.uses) and (uses := tuple(found.used)) != line.uses:
            self.document.usage.replace(line.uses, uses)
            line.uses = uses
        if walker.opened or line.opens:
            line.opens = tuple(walker.opened)
        if walker.closed or line.closes:
            self._set_closes(line, tuple(walker.closed))
        if walker.is_recovered:
            runs.stiffen(entry)
        if found.problems or walker.error or line.problems:
            self._set_problems(line)
        if line.key > self._reached:
            self._reached = line.key
        return state

    def _limit_nesting(self, state: Frame) -> Frame:
        """Looking up a name, or recovering from an error, costs a step for each open statement."""
        runs.stiffen(state)
        if depth(state) <= MAX_NESTING:
            return state
        message = (
            f"more than {MAX_NESTING:,} statements are open here, so the rest of the file is not checked"
        )
        self._walker.names.problems.append(
            Problem(*self._walker.tokens.span(0, 1), "limit-exceeded", message)
        )
        return Frame(self.document.root.vertex, self.document.given_up)

    def _set_declares(self, line: Line) -> None:
        found, old = self._walker.names, line.declares
        if self._changes.get(line, 0) < _MOST_CHANGES:
            self.document.names.set_declares(line, found.declared)
        if found.has_hoisted and old and line.declares is not old:
            self._changes[line] = self._changes.get(line, 0) + 1
        # The table may have kept its own equal declarations.
        kept: dict[Usable, Usable] = dict(zip(found.declared, line.declares, strict=False))
        found.used = [kept.get(each, each) for each in found.used]

    def _set_problems(self, line: Line) -> None:
        line.problems = self._walker.problems()
        if line.problems:
            self.troubled.add(line)
        else:
            self.troubled.discard(line)

    def _check_end(self, end: Line) -> None:
        walker = self._walker
        assert end.entry is not None
        walker.begin(end, "", end.entry)
        if walker.indentation:
            walker.indentation.close_blocks("the file ends")
        if problem := unfinished_at_end(walker):
            walker.fail(problem)
        self._set_problems(end)

    def _set_closes(self, line: Line, closes: tuple[Scope, ...]) -> None:
        changed = set(line.closes).symmetric_difference(closes)
        line.closes = closes
        for scope in changed:
            if scope.closer is line:
                scope.closer = None
        for scope in closes:
            scope.closer = line
        if changed and self._has_runs and line.key < self._reached:
            self._recheck_after_scopes(line, changed)

    def _recheck_after_scopes(self, line: Line, scopes: set[Scope]) -> None:
        """The names of these scopes now end here, or no longer do. Runs below won't be walked to see that."""
        if self.document.next_with_tokens(line) is None:
            return
        start = min(self.lines.number(scope.opener) for scope in scopes if scope.opener)
        inside = self.lines.all[start : self.lines.number(line) + 1]
        for namespace, name in {(each.namespace, each.name) for inner in inside for each in inner.declares}:
            self.document.names.recheck_readers(namespace, name, after=line.key)

    def _hand_over(self, state: Frame, number: int) -> int | None:
        """Pass the stack on to line `number`. Gives the line to walk next, if that makes a difference."""
        line = self.lines.all[number]
        if line.entry is not None:
            if run := runs.run_starting_at(line):
                if runs.continues(state, run):
                    runs.link(state, run)
                    return None
                state, rest = runs.adopt(state, run, self._due[0][0] if self._due else inf)
                if rest is not run:
                    assert rest.first is not None
                    line, number = rest.first, self.lines.number(rest.first)
                    self.document.names.statements_moved()
                runs.dissolve(rest)
            elif same_stack(state, line.entry):
                return None
        line.entry = runs.cut(state, self.lines, number) if self._has_runs else state
        return number
