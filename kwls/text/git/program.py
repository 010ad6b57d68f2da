"""Runs git in such a way that no file in a repository can make it, or us, run another program."""

import os
import re
import sys
from functools import lru_cache
from pathlib import Path

from kwls.text.paths import identity

_NAME = "git.exe" if sys.platform == "win32" else "git"
# A configuration can include a pipe, on which git would wait for ever.
_MOST_SECONDS = 10
_OPTIONS = ("--no-pager", "-c", "core.fsmonitor=", "-c", f"core.hooksPath={os.devnull}")
# A partial clone fetches what it lacks, with commands from its configuration. Before git had the first
# of these, only allowing no protocol stopped that.
_NO_FETCHING = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": ""}
# Git sets these for its hooks, and they would tie us to that repository whichever we ask about.
_LOCATING = ("GIT_DIR", "GIT_COMMON_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY")


def ask_git(top: Path, *arguments: str) -> bytes:
    """The output of a command in the repository at `top`. Empty if git is missing, refuses or fails."""
    program = _find_git(top)
    return _output(program, top, "-C", str(top), *arguments) if program else b""


def git_version(top: Path) -> tuple[int, ...]:
    """Of the git that `ask_git` would run. Empty if there is none."""
    program = _find_git(top)
    return _version(program, top) if program else ()


@lru_cache(maxsize=8)
def _version(program: Path, top: Path) -> tuple[int, ...]:
    return tuple(map(int, re.findall(rb"\d+", _output(program, top, "version"))))


def _trusted_folders(top: Path) -> list[Path]:
    """Those on the PATH that can't have come with the files being checked."""
    folders = (identity(each) for each in os.get_exec_path() if Path(each).is_absolute())
    top = identity(top)
    return [each for each in folders if not each.is_relative_to(top) and not _is_current(each)]


def _is_current(folder: Path) -> bool:
    try:
        return folder.samefile(os.curdir)
    except OSError:
        return False


def _find_git(top: Path) -> Path | None:
    """`shutil.which` won't do: on Windows it looks in the current folder first."""
    programs = (folder / _NAME for folder in _trusted_folders(top))
    return next((each for each in programs if os.access(each, os.X_OK) and not each.is_dir()), None)


def _output(program: Path, top: Path, *arguments: str) -> bytes:
    # Checking one file often has nothing to ask.
    import subprocess

    environment = {name: value for name, value in os.environ.items() if name not in _LOCATING}
    environment |= _NO_FETCHING | {"PATH": os.pathsep.join(map(str, _trusted_folders(top)))}
    try:
        return subprocess.run(
            [program, *_OPTIONS, *arguments],
            env=environment,
            # The server's own input is the editor's messages.
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_MOST_SECONDS,
            check=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return b""
