"""Tries a change to one chunk, without touching the document."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.problems import Problem, Remedy, Replacement
from kwls.analysis.queries.recording import tree_at
from kwls.analysis.queries.tree import ChunkTree
from kwls.analysis.queries.trials import Trial, try_text
from kwls.text.diagnostics import Diagnostic, Fix
from kwls.text.positions import Edit, Position

_MOST_OFFERED = 4
# Each trial parses the whole chunk, so a long one gets fewer.
_CHARACTERS_TRIED = 20_000
_MOST_TRIED = 120


class Trouble:
    """A diagnostic in its chunk. `index` is that of the token at which it starts, or of the chunk's end."""

    def __init__(self, document: Document, diagnostic: Diagnostic) -> None:
        self.document = document
        self.language = document.language
        self.diagnostic = diagnostic
        self.node: ChunkTree = tree_at(document, diagnostic.range.start.line)
        self.tokens = self.node.tokens
        offset = self._offset(diagnostic.range.start)
        self.index = next(
            (index for index in range(len(self.tokens)) if self.tokens.end(index) > offset), len(self.tokens)
        )
        self.word = self.tokens.texts[self.index]

    def _offset(self, position: Position) -> int:
        return self.document.file.offset(self.node.chunk, position)

    @cached_property
    def is_in_its_chunk(self) -> bool:
        """Otherwise it was found further down, or by comparing declarations."""
        return self._count(self.node.problems) > 0

    def _count(self, problems: Iterable[Problem]) -> int:
        kind = (self.diagnostic.code, self.diagnostic.message)
        return sum((problem.code, problem.message) == kind for problem in problems)

    def replacing(self, text: str) -> Replacement:
        return Replacement(*self.tokens.span(self.index, self.index + 1), text)

    def fix(self, remedy: Remedy) -> Fix:
        place = self.document.file.range_of
        edits = (Edit(place(self.node.chunk, start, end), text) for start, end, text in remedy.replacements)
        return Fix(remedy.title, tuple(edits))

    def trial(self, replacements: Iterable[Replacement]) -> Trial:
        text = self.node.text
        for start, end, new in sorted(replacements, key=lambda each: each[:2])[::-1]:
            text = text[:start] + new + text[end:]
        return try_text(self.document, self.node.chunk, text)

    def _removes(self, trial: Trial) -> bool:
        return self._count(trial.problems) < self._count(self.node.problems)

    def _trial_of(self, fix: Fix) -> Trial:
        return self.trial(
            Replacement(self._offset(start), self._offset(end), text) for (start, end), text in fix.edits
        )

    def is_removed_by(self, fix: Fix) -> bool:
        """The fix must lie within the chunk."""
        return self._removes(self._trial_of(fix))

    def leaves_an_error(self, fix: Fix) -> bool:
        return self._trial_of(fix).has_error

    def best(self, guesses: Iterable[Remedy]) -> list[Fix]:
        """Of those that remove the diagnostic and add no syntax error, the ones that leave least wrong."""
        had = {problem.message for problem in self.node.problems}
        scored: dict[str, tuple[int, Remedy]] = {}
        for guess in islice(guesses, min(_MOST_TRIED, 1 + _CHARACTERS_TRIED // (len(self.node.text) + 1))):
            trial = self.trial(guess.replacements)
            new = (each for each in trial.problems if each.message not in had)
            if self._removes(trial) and not any(
                each.code.startswith(("unexpected", "unknown")) for each in new
            ):
                scored.setdefault(guess.title, (len(trial.problems), guess))
        fewest = min((count for count, _ in scored.values()), default=0)
        return [self.fix(guess) for count, guess in scored.values() if count == fewest][:_MOST_OFFERED]
