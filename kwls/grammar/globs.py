"""The globs of `files` and `skip` lines, which are matched against the end of a path, and of `beside`."""

import os
import re
import time
from fnmatch import fnmatchcase, translate
from functools import lru_cache
from pathlib import Path, PurePath, PurePosixPath

ANY_FOLDERS = "**"
_BRACKETS_OR_CHARACTER = re.compile(r"\[!?+\]?+[^]]*\]|.", re.DOTALL)
_WILDCARD = re.compile(r"[*?[]")
_COARSEST_FILE_CLOCK = 2.0
"""In seconds. A folder can change twice within this time and keep its stamp."""


@lru_cache(maxsize=1024)
def glob_parts(glob: str, *, any_case: bool = False) -> tuple[str, ...]:
    """Each is `ANY_FOLDERS`, or a pattern of fnmatch for one name. An absolute glob starts with "/"."""
    parts = PurePosixPath(_BRACKETS_OR_CHARACTER.sub(_in_any_case, glob) if any_case else glob).parts
    return (*parts, "*") if parts[-1] == ANY_FOLDERS else parts


def _in_any_case(found: re.Match[str]) -> str:
    """What is in brackets stays, since [A-Z] is written for the sake of its case."""
    text = found[0]
    if len(text) > 1:
        return text
    cases = sorted({text, *(each for each in (text.lower(), text.upper()) if len(each) == 1)})
    # A bracket that was never closed would be closed by one of ours.
    return f"[{''.join(cases)}]" if len(cases) > 1 or text == "[" else text


def matches_any(path: PurePath, globs: tuple[str, ...], *, any_case: bool = False) -> bool:
    names = path.parts
    if not names or not _last_names(globs, any_case).match(names[-1]):
        return False
    return any(_ends_in(names, glob_parts(glob, any_case=any_case)) for glob in globs)


@lru_cache(maxsize=1024)
def _last_names(globs: tuple[str, ...], any_case: bool) -> re.Pattern[str]:
    """Every file is held against every language, and this turns most away at once."""
    patterns = (translate(glob_parts(glob, any_case=any_case)[-1]) for glob in globs)
    return re.compile("|".join(patterns) or "(?!)")


def _ends_in(names: tuple[str, ...], parts: tuple[str, ...]) -> bool:
    # For each way of matching so far, the number of names that are left.
    left = [len(names)]
    for part in reversed(parts):
        if part == ANY_FOLDERS:
            left = list(range(left[-1] + 1))
        else:
            left = [count - 1 for count in left if count and fnmatchcase(names[count - 1], part)]
        if not left:
            return False
    return True


def has_wildcards(glob: str) -> bool:
    return _WILDCARD.search(glob) is not None


def holds_match(folder: Path, glob: str) -> bool:
    """Whether a folder has a file of this very name, or one that matches it."""
    if os.path.exists(folder / glob):  # noqa: PTH110 (pathlib raises for a name that can't exist)
        return True
    if not has_wildcards(glob):
        return False
    *parts, last = PurePosixPath(glob).parts
    folders = [folder]
    for part in parts:
        folders = [
            each / name
            for each in folders
            for name in (_names_in(each, part) if has_wildcards(part) else (part,))
        ]
    return any(_names_in(each, last) for each in folders)


def _names_in(folder: Path, pattern: str) -> tuple[str, ...]:
    """Every file of a folder asks this, so the listing is kept for as long as the folder is unchanged."""
    try:
        status = folder.stat()
        if abs(time.time() - status.st_mtime) > _COARSEST_FILE_CLOCK:
            return _listed(folder, pattern, (status.st_ino, status.st_mtime_ns, status.st_ctime_ns))
        return _listed.__wrapped__(folder, pattern, ())
    except (OSError, ValueError):
        return ()


@lru_cache(maxsize=256)
def _listed(folder: Path, pattern: str, stamp: tuple[int, ...]) -> tuple[str, ...]:
    return tuple(filter(re.compile(translate(pattern)).match, os.listdir(folder)))  # noqa: PTH208
