"""Nothing that comes with a repository is run. Each test shows that plain git would have run it."""

import os
import subprocess
from contextlib import suppress

import pytest

from kwls.text.folders import is_listed
from kwls.text.git import program
from tests.text.repositories import chosen, chosen_by_git, git, repository, write

FILES = [".gitignore", "a.kw"]


@pytest.fixture
def project(tmp_path):
    """Only git can tell that a.kw counts."""
    folder = repository(tmp_path / "project", {".gitignore": "*.kw\nbin/\ngit\n", "a.kw": ""})
    git(folder, "add", "--force", ".")
    return folder


@pytest.fixture
def trace(tmp_path):
    return tmp_path / "ran"


def script(path, trace):
    write(path.parent, {path.name: f'#!/bin/sh\n: > "{trace}"\nexit 1\n'})
    path.chmod(0o755)
    return str(path)


@pytest.mark.parametrize("included", [False, True])
def test_a_monitor_and_hooks(project, trace, included):
    git(project, "config", "include.path", "more")
    monitor = script(project / ".git/hooks/post-index-change", trace)
    for setting in ("core.fsmonitor", "core.pager", "pager.ls-files", "pager.config"):
        git(project, "config", "--file", ".git/more" if included else ".git/config", setting, monitor)
    assert (chosen(project), is_listed(project / "a.kw", project), trace.exists()) == (FILES, True, False)
    assert (chosen_by_git(project), trace.exists()) == (FILES, True)


def test_a_partial_clone_that_lacks_an_object(project, trace):
    write(project, {"far/b": ""})
    git(project, "add", ".")
    git(project, "commit", "--message=a")
    git(project, "sparse-checkout", "set", "--cone", "--sparse-index", "near")
    tree = git(project, "rev-parse", "HEAD:far").decode().strip()
    (project / ".git/objects" / tree[:2] / tree[2:]).unlink()
    remote = {"url": str(project), "promisor": "true", "uploadpack": script(project / ".git/fetch", trace)}
    for name, value in remote.items():
        git(project, "config", f"remote.origin.{name}", value)
    git(project, "config", "protocol.file.allow", "always")
    assert (".gitignore" in chosen(project), trace.exists()) == (True, False)
    with suppress(subprocess.CalledProcessError):
        chosen_by_git(project)
    assert trace.exists()


@pytest.mark.parametrize("entry", ["", ".", "bin", "../project/bin", "{project}/bin", "{current}"])
def test_a_git_of_its_own(project, trace, monkeypatch, entry):
    current = project if "current" not in entry else project.parent
    for path in (current / "git", project / "bin/git"):
        script(path, trace)
    monkeypatch.chdir(current)
    monkeypatch.setenv("PATH", entry.format(project=project, current=current), prepend=os.pathsep)
    assert (chosen(project), trace.exists()) == (FILES, False)
    assert (subprocess.run(["git"], check=False).returncode, trace.exists()) == (1, True)


@pytest.mark.parametrize("name", [".git/config", ".git/index", ".git/HEAD", ".git/commondir"])
def test_a_damaged_repository_leaves_the_ignore_files(project, name):
    assert chosen(write(project, {name: "[\0\udcff"})) == [".gitignore"]


def test_a_git_that_never_answers(project, monkeypatch):
    git(project, "config", "include.path", "pipe")
    os.mkfifo(project / ".git/pipe")
    monkeypatch.setattr(program, "_MOST_SECONDS", 0.1)
    assert chosen(project) == [".gitignore"]
