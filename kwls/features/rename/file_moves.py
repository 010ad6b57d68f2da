"""Keeps imports pointing at their files when files or folders move."""

import os
from collections.abc import Mapping
from pathlib import Path

from kwls.analysis.model.problems import location_of
from kwls.analysis.model.records import Import
from kwls.analysis.project.workspace import Workspace
from kwls.grammar.import_paths import spell_import
from kwls.grammar.tokens import TokenKind
from kwls.text.paths import identity, own_identity
from kwls.text.positions import Edit


def edits_for_moves(workspace: Workspace, moves: Mapping[Path, Path]) -> dict[Path, list[Edit]]:
    """For the files where they are now, so to be applied before the moves."""
    moves = {own_identity(old): _entry(new) for old, new in moves.items()}
    edits: dict[Path, list[Edit]] = {}
    for path in sorted({*workspace.opened, *workspace.tracked}):
        document = workspace.document(path, settle=False)
        for each in document.imports if document else ():
            if (written := _rewritten(each, moves)) and (text := _spelt(each, written)):
                edits.setdefault(path, []).append(Edit(location_of(each).range, text))
    return edits


def _entry(path: Path) -> Path:
    """Moving a link doesn't move its target."""
    return identity(path.parent) / path.name


def _after(path: Path, moves: Mapping[Path, Path]) -> Path:
    moved = next((each for each in (path, *path.parents) if each in moves), None)
    return moves[moved] / path.relative_to(moved) if moved else path


def _rewritten(each: Import, moves: Mapping[Path, Path]) -> str | None:
    """None if the import can stay as it is."""
    old_folder, folder = each.file.path.parent, _after(each.file.path, moves).parent
    old_target = own_identity(old_folder / each.written)
    target = _after(old_target, moves)
    if not each.written or (folder, target) == (old_folder, old_target):
        return None
    if target in (_entry(folder / each.written), own_identity(folder / each.written)):
        return None
    if Path(each.written).is_absolute() or target.drive != folder.drive:
        return target.as_posix()
    relative = Path(os.path.relpath(target, folder)).as_posix()
    return f"./{relative}" if each.written.startswith("./") and not relative.startswith("../") else relative


def _spelt(each: Import, written: str) -> str | None:
    """A token that reads as this path, in the import's own quotes. None if the language can't say it."""
    language, old = each.file.language, each.chunk.text[each.start : each.end]
    kinds = [hole.reads for hole in language.holes if hole.imports and isinstance(hole.reads, TokenKind)]
    for kind in kinds:
        quotes = kind.quoting.quotes if kind.quoting else tuple("\"'`")
        quote = next((quote for quote in quotes if old.startswith(quote)), "")
        if text := spell_import(language.lexer, written, kind, quote):
            return text
    return None
