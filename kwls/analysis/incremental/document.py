"""One file in one language: its lines, and all four stages of their analysis."""

from collections.abc import Callable, Iterable, Iterator
from math import inf
from pathlib import Path

from kwls.analysis.holes.patterns import DeclaredStatement
from kwls.analysis.incremental.outline import Outline, OutlineItem, Outliner
from kwls.analysis.incremental.scheduler import Scheduler
from kwls.analysis.model.imports import Import
from kwls.analysis.model.lines import Line, LineStore, key_of
from kwls.analysis.model.stack import Context, Scope
from kwls.analysis.symbols.name_table import Declaration, NameTable, crosses_files
from kwls.analysis.symbols.outline_table import Declarations, Touched
from kwls.analysis.symbols.subscriptions import Interests
from kwls.analysis.symbols.usage import Usage
from kwls.grammar.language import FileRule, Language
from kwls.text.lines import Splice, split_lines
from kwls.text.positions import Position, Range
from kwls_parsers.keywords import Frame

OutlineListener = Callable[["Document", list[OutlineItem], list[OutlineItem]], None]


class Document:
    """Edits take effect on the text and the outline at once. The rest waits for `structure.work`.

    `imported` is what it sees of other files, and `brought_by` has the import behind each of them.
    `on_outline` is told what an edit removed from the outline, and what it added.
    """

    def __init__(self, path: Path, language: Language, text: str, rule: FileRule | None = None) -> None:
        self.path = path
        self.language = language
        self.rule = rule or language.default_rule
        self.lines = LineStore(split_lines(text))
        self.scope = Scope(None, None)
        self.root = Frame(language.graph.sources[self.rule.program], Context(None, "", self.scope))
        self.given_up = self.root.note._replace(within=-1, damaged=True)
        """The note on the stack of the lines after one that is nested too deeply, which are not read."""
        self.usage = Usage()
        self.interests = Interests(self)
        self.names = NameTable(self)
        self.structure = Scheduler(self)
        self.on_outline: OutlineListener | None = None
        self.imported: Declarations | None = None
        self.brought_by: dict[Document, Import] = {}
        self.imports: list[Import] = []
        self._outlined: set[Line] = set()
        self._outliner = Outliner(self)
        self.declarations = Declarations(language, [self])
        self._update_outline([], range(len(self.lines)))
        self.structure.restart()

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def is_settled(self) -> bool:
        return self.structure.is_settled

    def is_settled_up_to(self, number: int) -> bool:
        return self.structure.is_settled_up_to(self.lines[min(number, len(self.lines) - 1)])

    @property
    def work_done(self) -> int:
        return self.structure.walked

    def work(self, most: float = inf) -> None:
        self.structure.work(most)

    def outline(self) -> list[OutlineItem]:
        return [item for line in sorted(self._outlined, key=key_of) for item in line.outline]

    def splice(self, splice: Splice) -> None:
        """Lines that the edit leaves as they were keep their identity, as does a line that is typed in."""
        lines, (start, stop, texts) = self.lines, splice
        same = 0
        while same < min(len(texts), stop - start) and lines[start + same].text == texts[same]:
            same += 1
        start, end = start + same, len(texts)
        while end > same and stop > start and lines[stop - 1].text == texts[end - 1]:
            stop, end = stop - 1, end - 1
        texts = texts[same:end]
        if start == stop and not texts:
            return

        kept = min(len(texts), stop - start)
        for line, text in zip(lines.all[start : start + kept], texts, strict=False):
            line.text = text
            self.structure.recheck(line)
        removed = lines.delete(start + kept, stop)
        for line in reversed(removed):
            self.structure.forget(line)
        if kept < len(texts):
            lines.insert(start + kept, texts[kept:])
        if kept < max(len(texts), stop - start):
            self.structure.recheck(lines[start + kept - 1]) if start + kept else self.structure.restart()
        self._update_outline(removed, self._with_neighbours(start, start + len(texts)))

    def _with_neighbours(self, start: int, stop: int) -> range:
        """Some layouts make a line depend on the text of those round it."""
        layout = self.language.layout
        if layout.continuation:
            start, stop = self.head_of(start), min(stop + 1, len(self.lines))
            for line in self.lines.all[start:stop]:
                self.structure.recheck(line)
        if layout.ascending:
            following = self.next_with_tokens(self.lines[stop - 1]) if stop else self.lines[0]
            for line in filter(None, (following, following and self.next_with_tokens(following))):
                self.structure.recheck(line)
        return range(start, stop)

    def _update_outline(self, removed_lines: list[Line], numbers: Iterable[int]) -> None:
        removed = [item for line in removed_lines for item in line.outline]
        added: list[OutlineItem] = []
        self._outlined.difference_update(removed_lines)
        lines, outliner, joins = self.lines.all, self._outliner, self.language.layout.continuation
        for number in numbers if self.language.outline_words else ():
            line = lines[number]
            text = (self.logical_text(number) or "") if joins else line.text
            new = outliner.outline_of(line, text) if outliner.may_declare(text) else ()
            if (new or line.outline) and not _updated_in_place(line.outline, new):
                removed += line.outline
                added += new
                line.outline = new
                self._outlined.add(line) if new else self._outlined.discard(line)
        if not removed and not added:
            return
        if any(isinstance(item, Import) for item in (*removed, *added)):
            self.imports = [item for item in self.outline() if isinstance(item, Import)]
        self._follow_outline(removed, added)
        if self in self.declarations.members:
            self.recheck(self.declarations.change(removed, added)[0])
        if self.on_outline:
            self.on_outline(self, removed, added)

    def _follow_outline(self, removed: list[OutlineItem], added: list[OutlineItem]) -> None:
        for items, is_added in ((added, True), (removed, False)):
            for item in items:
                if isinstance(item, DeclaredStatement):
                    for word in item.constructor.keywords:
                        (self.interests.add if is_added else self.interests.remove)(word)
                if isinstance(item, DeclaredStatement) or (isinstance(item, Declaration) and item.wants_use):
                    (self.usage.watch if is_added else self.usage.unwatch)(item)

    def see(self, imported: Declarations | None) -> None:
        """Take another set of imported files. It holds this one too if that is shared with its folder."""
        self.imported = imported
        own = [] if imported and self in imported.members else [self]
        self.declarations = Declarations(self.language, own, imported)
        self.interests.move_to(imported.watchers if imported else None)
        far = filter(crosses_files, self.names.entries)
        self.recheck({(kind, name) for kind in far for name in self.names.entries[kind]})

    def recheck(self, touched: Touched) -> None:
        for kind, name in touched:
            self.names.recheck_readers(kind, name)

    def continues(self, number: int) -> bool:
        """Whether line `number` goes on in the next."""
        marker = self.language.layout.continuation
        return (
            marker is not None
            and 0 <= number < len(self.lines)
            and self.lines[number].text.rstrip().endswith(marker)
        )

    def head_of(self, number: int) -> int:
        while self.continues(number - 1):
            number -= 1
        return number

    def logical_text(self, number: int) -> str | None:
        """A line with those that continue it, or None if it is one of those. A break is one column."""
        if self.continues(number - 1):
            return None
        marker, pieces = self.language.layout.continuation or "", []
        while self.continues(number):
            text = self.lines[number].text
            pieces.append(text.rstrip().removesuffix(marker).ljust(len(text)))
            number += 1
        return " ".join([*pieces, self.lines[number].text])

    def position(self, line: Line, column: int) -> Position:
        """From a column of a logical line."""
        number = self.lines.number(line)
        while column > len(self.lines[number].text) and self.continues(number):
            column -= len(self.lines[number].text) + 1
            number += 1
        return Position(min(number, len(self.lines) - 1), column)

    def range_of(self, line: Line, start: int, end: int) -> Range:
        return Range(self.position(line, start), self.position(line, end))

    def _with_tokens(self, numbers: Iterable[int]) -> Iterator[Line]:
        lines = map(self.lines.__getitem__, numbers)
        return (
            line
            for line in lines
            if (text := line.text.strip()) and not text.startswith(self.language.lexer.comments)
        )

    def previous_with_tokens(self, line: Line) -> Line | None:
        return next(self._with_tokens(reversed(range(self.lines.number(line)))), None)

    def next_with_tokens(self, line: Line) -> Line | None:
        number = self.lines.number(line)
        return next(self._with_tokens(range(number + (self.lines[number] is line), len(self.lines))), None)


def _updated_in_place(old: Outline, new: Outline) -> bool:
    if [(type(item), item.signature) for item in old] != [(type(item), item.signature) for item in new]:
        return False
    for item, newer in zip(old, new, strict=True):
        item.update(newer)  # type: ignore[arg-type]
    return True
