"""Real repositories, and git's own choice of their files."""

import os
import shutil
import subprocess

from kwls.text.folders import files_under
from tests.textmate.painters import need

GIT = shutil.which("git")


def git(folder, *arguments):
    need(GIT, "git")
    who = ("-c", "user.name=a", "-c", "user.email=a@example.org")
    # If the tests are run from a hook, these point at the repository of kwls itself.
    env = {name: value for name, value in os.environ.items() if name not in ("GIT_DIR", "GIT_INDEX_FILE")}
    return subprocess.run(
        [GIT, *who, *arguments], cwd=folder, env=env, capture_output=True, check=True
    ).stdout


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(os.fsencode(content))
    return folder


def repository(folder, files):
    git(write(folder, files), "init", "--quiet", "--template=")
    return folder


def chosen_by_git(folder):
    """Without the entries that are no files: those that were deleted, and other repositories."""
    names = git(folder, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split(b"\0")
    return sorted(name for name in map(os.fsdecode, names) if (folder / name).is_file())


def chosen(folder, most_folders=None):
    return sorted(path.relative_to(folder).as_posix() for path in files_under(folder, most_folders))
