"""Reads a file in the format of .gitignore exactly as git does: as bytes, and refusing no line."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from kwls.text.decoding import Unreadable, read_bytes
from kwls.text.git.program import git_version
from kwls.text.git.wildcards import Malformed, translate

_UP_TO_TRAILING_SPACES = re.compile(rb"(?: *(?:\\.|[^ ]))*", re.DOTALL)
# Older versions of git start afresh after a pattern's plain beginning, so that /a**/b is a, and then **/b.
_STARTS_AFRESH_BEFORE = (2, 52)
_PLAIN_BEGINNING = re.compile(rb"[^*?[\\]*")
_STARS_AFTER_NAME = re.compile(rb"(?m)(?!^!)[^\n/*]\*\*")
# What is matched starts with one of these, so that one expression serves for both.
_FOLDER, _FILE = b"d", b"f"


class _Pattern(NamedTuple):
    ignores: bool
    is_for_paths: bool
    expression: bytes


class IgnoreFile:
    def __init__(self, data: bytes, ignore_case: bool, starts_afresh: bool) -> None:
        self._ignore_case = ignore_case
        patterns = reversed(list(_patterns(data, ignore_case, starts_afresh)))
        runs = (list(run) for _, run in groupby(patterns, lambda each: each.ignores))
        self._runs = [(run[0].ignores, _any_of(run, False), _any_of(run, True)) for run in runs]

    def verdict(self, path: bytes, is_folder: bool) -> bool | None:
        """Whether the last line that matches ignores `path`, which starts at this file's folder."""
        path = path.lower() if self._ignore_case else path
        kind = _FOLDER if is_folder else _FILE
        name, path = kind + path.rpartition(b"/")[2], kind + path
        for ignores, names, paths in self._runs:
            if names.match(name) or paths.match(path):
                return ignores
        return None


def read_ignore_file(path: Path, top: Path, ignore_case: bool) -> IgnoreFile | None:
    """None if it can't be read. `top` is that of its repository, or of the folder that is searched."""
    try:
        data = read_bytes(path)
    except Unreadable:
        return None
    starts_afresh = bool(_STARS_AFTER_NAME.search(data)) and git_version(top) < _STARTS_AFRESH_BEFORE
    return _parsed(data, ignore_case, starts_afresh)


_parsed = lru_cache(maxsize=128)(IgnoreFile)


def _patterns(data: bytes, ignore_case: bool, starts_afresh: bool) -> Iterator[_Pattern]:
    for line in data.removeprefix(codecs.BOM_UTF8).split(b"\n"):
        line = _matched(_UP_TO_TRAILING_SPACES, line.removesuffix(b"\r").partition(b"\0")[0])
        if not line or line.startswith(b"#"):
            continue
        pattern = line.removeprefix(b"!").removesuffix(b"/")
        is_for_paths, pattern = b"/" in pattern, pattern.removeprefix(b"/")
        plain = _matched(_PLAIN_BEGINNING, pattern) if starts_afresh and is_for_paths else b""
        start = (_FOLDER if line.endswith(b"/") else b".") + re.escape(
            plain.lower() if ignore_case else plain
        )
        with suppress(Malformed):
            expression = start + translate(pattern[len(plain) :], ignore_case)
            yield _Pattern(not line.startswith(b"!"), is_for_paths, expression)


def _matched(expression: re.Pattern[bytes], text: bytes) -> bytes:
    found = expression.match(text)
    return found[0] if found else b""


def _any_of(patterns: list[_Pattern], for_paths: bool) -> re.Pattern[bytes]:
    expressions = (each.expression for each in patterns if each.is_for_paths == for_paths)
    return re.compile(b"|".join(expressions) or b"(?!)", re.DOTALL)
