"""Keeps each document seeing the declarations of the files that it imports, or shares a folder with."""

import os
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.records import Import, OutlineItem
from kwls.analysis.model.source import SourceFile
from kwls.analysis.symbols.outline_table import OutlineTable, keywords_of
from kwls.grammar.language import Language
from kwls.text.decoding import Unreadable
from kwls.text.paths import identity


class Linker:
    """`load` gives the document at a path, by default in the given language, or raises Unreadable.

    `on_affected` is called with each document whose diagnostics may have changed, and `on_unwanted` with the
    path of each that nothing imports any more. `folder_files` lists a folder.
    """

    def __init__(
        self,
        load: Callable[[Path, Language], Document],
        folder_files: Callable[[Path], Iterable[Path]],
        on_affected: Callable[[Document], None],
        on_unwanted: Callable[[Path], None],
    ) -> None:
        self._load = load
        self._folder_files = folder_files
        self._on_affected = on_affected
        self._on_unwanted = on_unwanted
        self._layers: dict[tuple[SourceFile, ...], OutlineTable] = {}
        self._layers_with: dict[SourceFile, dict[OutlineTable, None]] = {}
        self._wanted_by: dict[Path, dict[Document, None]] = {}
        self._wants: dict[Document, list[Path]] = {}
        self._linked: dict[SourceFile, Document] = {}
        self._stale: set[Document] = set()
        self._shared: dict[tuple[Path, Language], list[Document]] = {}

    def importers(self, path: Path) -> list[Document]:
        """The linked documents that see this file, directly or not."""
        return list(self._wanted_by.get(path, ()))

    def wanted(self) -> Iterable[Path]:
        """The files that linked documents import or try to, and the folders that they share."""
        return self._wanted_by.keys()

    def link(self, document: Document) -> None:
        if document in self._wants and document not in self._stale:
            return
        self._stale.discard(document)
        wants: list[Path] = []

        def resolve(each: Import) -> Document | None:
            wants.append(each.path)
            return self._resolve(each, document.language)

        self._linked[document.file] = document
        brought_by = _closure(document, resolve)
        document.brought_by = {each.file: via for each, via in brought_by.items()}
        shared = self._shared_with(document)
        wants += [document.path.parent] if any(rule.shared for rule in document.language.files) else []
        self._use(document, tuple(dict.fromkeys([*shared, *brought_by])))
        self._want(document, wants)
        document.usage.set_active(True)

    def unlink(self, document: Document) -> None:
        if document in self._wants:
            document.usage.set_active(False)
            self._use(document, ())
            self._stale.discard(document)
            del self._linked[document.file]
            self._give_up(document, self._wants.pop(document))

    def file_changed(self, path: Path) -> None:
        """The file has come or gone, or is another document than it was."""
        self._shared = {key: members for key, members in self._shared.items() if key[0] != path.parent}
        self._relink([*self.importers(path), *self.importers(path.parent)])

    def follow_paths(self, documents: Iterable[Document], changed: Container[Path]) -> None:
        """A path may have come to lead to another file, by way of a link or another case."""
        for document in documents:
            folder = os.path.dirname(document.path)  # noqa: PTH120 (pathlib is far slower)
            for each in document.imports:
                written = os.path.join(folder, each.written)  # noqa: PTH118
                is_plain = (
                    each.target and each.path not in changed and os.path.normpath(written) == str(each.path)
                )
                if not is_plain and (path := identity(written)) != each.path:
                    each.path = path
                    self._relink([document, *self.importers(document.path)])

    def _relink(self, documents: Iterable[Document]) -> None:
        for document in documents:
            self._stale.add(document)
            self._on_affected(document)

    def outline_changed(
        self, document: Document, removed: list[OutlineItem], added: list[OutlineItem]
    ) -> None:
        if any(isinstance(item, Import) for item in (*removed, *added)):
            self._relink([document, *self.importers(document.path)])
        for layer in self._layers_with.get(document.file, ()):
            had_refusals = bool(layer.uniqueness.refused)
            touched, judged = layer.change(removed, added)
            concerns_all = had_refusals or bool(layer.uniqueness.refused)
            words = [name for _, name in touched] + [word for each in judged for word in each.keywords]
            interested = {user: None for word in sorted(words) for user in layer.subscribers.get(word, ())}
            for user in map(self._linked.__getitem__, layer.importers if concerns_all else interested):
                rejudged = user.declarations.rejudge(judged)
                user.schedule_readers(touched | keywords_of(rejudged) if rejudged else touched)
                if concerns_all or rejudged or not user.is_settled:
                    self._on_affected(user)

    def _resolve(self, each: Import, language: Language) -> Document | None:
        each.target, each.failure = None, ""
        try:
            target = self._load(each.path, language)
        except Unreadable as reason:
            each.failure = str(reason)
            return None
        if target.language is not language:
            each.failure = f"is in the language {target.language.name}, not {language.name}"
            return None
        each.target = target.file
        return target

    def _shared_with(self, document: Document) -> list[Document]:
        language, folder = document.language, document.path.parent
        if not any(rule.shared and rule.is_marked(folder) for rule in language.files):
            return []
        if (folder, language) not in self._shared:
            members = []
            for path in self._folder_files(folder):
                if (rule := language.rule_for(path)) and rule.shared:
                    with suppress(Unreadable):
                        members.append(self._load(path, language))
            self._shared[folder, language] = [each for each in members if each.language is language]
        return self._shared[folder, language]

    def _use(self, document: Document, members: tuple[Document, ...]) -> None:
        files = tuple(each.file for each in members)
        if files and files not in self._layers:
            self._layers[files] = OutlineTable(
                document.language, {each.file: each.outline() for each in members}
            )
            for file in files:
                self._layers_with.setdefault(file, {})[self._layers[files]] = None
        old, new = document.imported, self._layers.get(files)
        if new is old:
            return
        document.set_imported(new)
        if new is not None:
            new.importers[document.file] = None
        if old is not None:
            del old.importers[document.file]
            if not old.importers:
                del self._layers[tuple(old.members)]
                for member in old.members:
                    _discard(self._layers_with, member, old)

    def _want(self, document: Document, paths: list[Path]) -> None:
        dropped = set(self._wants.get(document, ())).difference(paths)
        self._wants[document] = paths
        for path in paths:
            self._wanted_by.setdefault(path, {})[document] = None
        self._give_up(document, dropped)

    def _give_up(self, document: Document, paths: Iterable[Path]) -> None:
        # The callback may unlink other documents, so it waits until all the tables agree.
        for path in [path for path in sorted(set(paths)) if _discard(self._wanted_by, path, document)]:
            self._on_unwanted(path)


def _closure(document: Document, resolve: Callable[[Import], Document | None]) -> dict[Document, Import]:
    """All that `document` imports, each after what it imports itself, and with the import that brought it."""
    found: dict[Document, Import] = {}
    seen = {document}
    for direct in document.imports:
        path = [(document, iter([direct]))]
        while path:
            current, remaining = path[-1]
            if (each := next(remaining, None)) is None:
                path.pop()
                if current is not document:
                    found[current] = direct
            elif (target := resolve(each)) is not None and target not in seen:
                seen.add(target)
                path.append((target, iter(target.imports)))
    return found


def _discard(index: dict[Any, dict[Any, None]], key: object, member: object) -> bool:
    """True if that was the key's last member."""
    del index[key][member]
    if not index[key]:
        del index[key]
    return key not in index
