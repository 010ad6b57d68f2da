"""Tries a change to one line, without touching the document."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.problems import Problem, Remedy, Replacement
from kwls.analysis.queries.tree import LineNode, Recorder, line_tree
from kwls.text.diagnostics import Diagnostic, Fix
from kwls.text.positions import Edit, Position

_MOST_OFFERED = 4
# Each trial walks the whole line, so a long line gets fewer.
_CHARACTERS_TRIED = 20_000
_MOST_TRIED = 120


class Trouble:
    """A diagnostic in its line. `index` is that of the token at which it starts, or of the line's end."""

    def __init__(self, document: Document, diagnostic: Diagnostic) -> None:
        self.document = document
        self.language = document.language
        self.diagnostic = diagnostic
        self.node: LineNode = line_tree(document, diagnostic.range.start.line)
        self.tokens = self.node.tokens
        column = self._column(diagnostic.range.start)
        self.index = next(
            (index for index in range(len(self.tokens)) if self.tokens.end(index) > column), len(self.tokens)
        )
        self.word = self.tokens.texts[self.index]

    def _column(self, position: Position) -> int:
        above = self.document.lines.all[self.node.number : position.line]
        return sum(len(line.text) + 1 for line in above) + position.column

    @cached_property
    def is_on_its_line(self) -> bool:
        """Otherwise it was found further down, or by comparing declarations."""
        return self._count(self.node.line.problems) > 0

    def _count(self, problems: Iterable[Problem]) -> int:
        kind = (self.diagnostic.code, self.diagnostic.message)
        return sum((problem.code, problem.message) == kind for problem in problems)

    def replacing(self, text: str) -> Replacement:
        return Replacement(*self.tokens.span(self.index, self.index + 1), text)

    def fix(self, remedy: Remedy) -> Fix:
        place = self.document.range_of
        edits = (Edit(place(self.node.line, start, end), text) for start, end, text in remedy.replacements)
        return Fix(remedy.title, tuple(edits))

    def walk(self, replacements: Iterable[Replacement]) -> Recorder:
        text, entry = self.node.text, self.node.line.entry
        assert entry is not None
        for start, end, new in sorted(replacements, key=lambda each: each[:2])[::-1]:
            text = text[:start] + new + text[end:]
        recorder = Recorder(self.document)
        recorder.record(self.node.number, entry, text)
        return recorder

    def _removes(self, walked: Recorder) -> bool:
        return self._count(walked.problems()) < self._count(self.node.line.problems)

    def _walk_with(self, fix: Fix) -> Recorder:
        return self.walk(
            Replacement(self._column(start), self._column(end), text) for (start, end), text in fix.edits
        )

    def is_removed_by(self, fix: Fix) -> bool:
        """For a fix within the line, as is the next."""
        return self._removes(self._walk_with(fix))

    def leaves_an_error(self, fix: Fix) -> bool:
        return self._walk_with(fix).error is not None

    def best(self, guesses: Iterable[Remedy]) -> list[Fix]:
        """Of those that remove the diagnostic and add no syntax error, the ones that leave least wrong."""
        had = {problem.message for problem in self.node.line.problems}
        scored: dict[str, tuple[int, Remedy]] = {}
        for guess in islice(guesses, min(_MOST_TRIED, 1 + _CHARACTERS_TRIED // (len(self.node.text) + 1))):
            walked = self.walk(guess.replacements)
            new = (each for each in walked.problems() if each.message not in had)
            if self._removes(walked) and not any(
                each.code.startswith(("unexpected", "unknown")) for each in new
            ):
                scored.setdefault(guess.title, (len(walked.problems()), guess))
        fewest = min((count for count, _ in scored.values()), default=0)
        return [self.fix(guess) for count, guess in scored.values() if count == fewest][:_MOST_OFFERED]
