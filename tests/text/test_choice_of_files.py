"""kwls takes the files that git lists."""

import os
import shutil
from random import Random

import pytest

from kwls.text.folders import is_listed, steers_listing
from tests.robustness.commands import run
from tests.text.repositories import chosen, chosen_by_git, git, repository, write

FOLDERS = ("", "a/", "b/", "a/b/", "a/b/a/", "ab/", "c d/", "é/")
NAMES = ("a.kw", "B.kw", "ab.log", "c", "a1", "é.kw", "c ", "#c", "!c", "[c]", "c-", "]", "*", "\\", ".c")
PIECES = (
    *(
        "a",
        "b",
        "c",
        "ab",
        "B",
        "é",
        "1",
        ".kw",
        ".log",
        "c d",
        "-",
        " ",
        "#",
        "!",
        "]",
        "[",
        "\\",
        "\r",
        "\0",
    ),
    *("?", "??", "***", r"\*", r"\ ", r"\#", r"\!", r"\[", r"\\", r"\/", r"\a", r"\B", "//"),
    *("[ab]", "[!a]", "[^a]", "[a-Z]", "[A-C]", "[c-a]", "[]c]", "[c-]", "[-c]", r"[\]]", r"[Z-\]]", "[a/]"),
    *("[[:alpha:]]", "[[:upper:][:digit:]]", "[![:punct:]]", "[[:no:]]", "[[:]", "[[::]]", "[a-b-c]", "[é]"),
    *("*", "*", "**", "/") * 8,
    *("a", "b", "/**/", "*.kw") * 4,
)


def random_ignore_file(chance):
    def line():
        middle = "".join(chance.choices(PIECES, k=chance.randint(1, 4)))
        return (
            chance.choice(("", "", "", "!", "!", "/", "!/")) + middle + chance.choice(("", "", "", "/", " "))
        )

    ending = chance.choice(("\n", "\n", "\r\n"))
    lines = [line() for _ in range(chance.randint(1, 6))]
    return chance.choice(("", "", "\ufeff")) + ending.join(lines) + chance.choice(("", ending))


def random_projects(chance, count):
    """Side by side, so that git runs once for all of them."""
    files = {}
    for number in range(count):
        files |= {f"{number}/{chance.choice(FOLDERS)}{chance.choice(NAMES)}": "" for _ in range(16)}
        for folder in ("", *chance.sample(FOLDERS, 2)):
            files[f"{number}/{folder}.gitignore"] = random_ignore_file(chance)
    return files


@pytest.mark.parametrize(("seed", "ignore_case"), [(1, "false"), (2, "true")])
def test_random_ignore_files(tmp_path, seed, ignore_case):
    chance = Random(seed)
    files = random_projects(chance, 100)
    repository(tmp_path, files)
    git(tmp_path, "config", "core.ignoreCase", ignore_case)
    git(tmp_path, "update-index", "--add", *chance.sample(sorted(files), 60))
    expected = chosen_by_git(tmp_path)
    assert chosen(tmp_path) == expected
    assert len(files) / 4 < len(expected) < len(files) * 0.9
    asked = set(chance.sample(sorted(files), 300))
    assert {name for name in asked if is_listed(tmp_path / name, tmp_path)} == asked.intersection(expected)


def test_random_ignore_files_in_no_repository(tmp_path):
    expected = chosen_by_git(repository(tmp_path, random_projects(Random(3), 50)))
    shutil.rmtree(tmp_path / ".git")
    assert chosen(tmp_path) == expected


@pytest.fixture(params=["git", "no git", "no repository"])
def project(request, tmp_path, monkeypatch):
    if request.param != "no repository":
        repository(tmp_path, {})
    if request.param == "no git":
        monkeypatch.setenv("PATH", "")
    return tmp_path


@pytest.mark.parametrize("ignore", ["[a-Z]*.log\n", "*\n!*/\n!*.kw\n"])
def test_a_broken_file_is_found(project, ignore):
    result = run("check", write(project, {".gitignore": ignore, "a.kw": "PASS\n", "src/b.kw": "WRONG\n"}))
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (1, "checked 2 files: 1 error")


@pytest.mark.parametrize("ignore", ["a**/b", "a!**/b", "*\n!/a**", "/a**\n!/a"])
def test_stars_after_a_name_are_read_as_the_installed_git_reads_them(tmp_path, ignore):
    repository(tmp_path, {".gitignore": ignore} | dict.fromkeys(["ab", "a!b", "a/b", "a/c/b", "a!/c/b"], ""))
    assert chosen(tmp_path) == chosen_by_git(tmp_path)


def test_many_stars_do_not_take_for_ever(project):
    deep = "a/" * 40 + "a" * 200
    write(project, {".gitignore": "*a" * 40 + "b\n" + "**/a/" * 20 + "b\n", deep: "", deep + "b": ""})
    assert chosen(project) == [".gitignore", deep]


def test_ignore_files_that_git_does_not_read(project):
    write(project, {"rules": "*\n", "link/a": "", "folder/.gitignore/a": "", "pipe/a": ""})
    (project / "link/.gitignore").symlink_to("../rules")
    os.mkfifo(project / "pipe/.gitignore")
    assert {"link/a", "pipe/a"} <= set(chosen(project)) - {"pipe/.gitignore"}


def test_dot_ignore_goes_before_git(tmp_path):
    files = {".gitignore": "b\n", ".ignore": "a\n!b\n.*\n", "a": "", "b": "", "c": ""}
    git(repository(tmp_path, files), "add", "a")
    assert chosen(tmp_path) == ["b", "c"]


def test_tracked_files_count_even_if_ignored_but_not_once_deleted(tmp_path):
    files = {".gitignore": "out/\n*.kw\n", "a.kw": "", "gone.kw": "", "out/in/b.kw": "", "out/c": ""}
    assert not is_listed(repository(tmp_path, files) / "a.kw", tmp_path)
    git(tmp_path, "add", "--force", "a.kw", "gone.kw", "out/in/b.kw")
    (tmp_path / "gone.kw").unlink()
    assert chosen(tmp_path) == chosen_by_git(tmp_path) == [".gitignore", "a.kw", "out/in/b.kw"]
    assert is_listed(tmp_path / "a.kw", tmp_path)


def test_the_excludes_of_the_repository_and_the_user(tmp_path, home):
    write(home, {".config/git/ignore": "a\nb\n", "mine": "d\n"})
    repository(tmp_path, {"a": "", "b": "", "c": "", "d": ""})
    write(tmp_path, {".git/info/exclude": "!b\nc\n"})
    assert chosen(tmp_path) == chosen_by_git(tmp_path) == ["b", "d"]
    assert is_listed(tmp_path / "d", tmp_path)
    git(tmp_path, "config", "--global", "core.excludesFile", "~/mine")
    assert chosen(tmp_path) == chosen_by_git(tmp_path) == ["a", "b"]
    assert not is_listed(tmp_path / "d", tmp_path)


def test_a_second_work_tree_and_the_variables_of_a_hook(tmp_path, monkeypatch):
    first = repository(tmp_path / "first", {".gitignore": "a\n", "a": ""})
    git(first, "add", "--force", ".")
    git(first, "commit", "--message=a")
    git(first, "worktree", "add", "../second")
    write(tmp_path, {"first/.git/info/exclude": "b\n", "second/b": ""})
    monkeypatch.setenv("GIT_INDEX_FILE", ".git/index")
    assert chosen(tmp_path / "second") == [".gitignore", "a"]


def test_only_outside_a_repository_are_folders_left_out_by_convention(tmp_path):
    write(tmp_path, dict.fromkeys(["a", ".hidden/a", "node_modules/a", "env/pyvenv.cfg", "env/a"], ""))
    assert (chosen(tmp_path), chosen(tmp_path / "env")) == (["a"], ["a", "pyvenv.cfg"])
    assert chosen(repository(tmp_path, {})) == chosen_by_git(tmp_path)
    assert (len(chosen(tmp_path)), chosen(tmp_path, most_folders=10)) == (5, ["a"])


def test_other_repositories_inside(tmp_path):
    outer = repository(
        tmp_path / "outer", {".gitignore": "*.kw\n", "mixed/a": "", "false/.git/a": "", "false/b": ""}
    )
    git(outer, "add", "mixed")
    for name in ("nested", "submodule", "emptied", "mixed"):
        git(repository(outer / name, {"a.kw": "", "b": ""}), "commit", "--allow-empty", "--message=a")
    git(outer, "add", "submodule", "emptied")
    shutil.rmtree(outer / "emptied/.git")
    assert chosen(outer) == chosen_by_git(outer) == [".gitignore", "false/b", "mixed/a", "mixed/b"]
    assert chosen(outer / "submodule") == chosen(outer / "nested") == ["a.kw", "b"]
    assert chosen(tmp_path) == [f"outer/{name}" for name in chosen(outer)]
    assert not is_listed(outer / "nested/b", outer)
    assert is_listed(outer / "nested/a.kw", outer / "nested")


@pytest.mark.parametrize("where", ["submodule", "tracked", "excluded"])
def test_a_grammar_is_found_wherever_a_project_may_keep_it(tmp_path, where):
    grammar = 'kwls 1\nlanguage mine\nextends "kw"\nfiles "*.mine"\n'
    repository(tmp_path, {".gitignore": "tracked/\n", f"{where}/g.kwg": grammar, "a.mine": "WRONG\n"})
    write(tmp_path, {".git/info/exclude": "excluded/\n"})
    git(tmp_path / where, *{"submodule": ["init"], "tracked": ["add", "-f", "."]}.get(where, ["status"]))
    assert "unknown-statement" in run("check", tmp_path).stdout


def test_a_folder_that_is_named(tmp_path):
    files = {"src/a": "", "src/a.log": "", "out/in/a.log": "", "out/in/b": "", "out/in/.gitignore": "b\n.*\n"}
    repository(tmp_path, {".gitignore": "out/\n*.log\n", **files})
    assert chosen(tmp_path / "src") == chosen_by_git(tmp_path / "src") == ["a"]
    assert (chosen(tmp_path / "out"), chosen(tmp_path / "out/in")) == (["in/a.log"], ["a.log"])


def test_questions_about_folders_and_what_steers_the_choice(tmp_path):
    repository(tmp_path, {".gitignore": "*\n!*/\nout/\n", "src/a": "", "out/a": ""})
    assert [is_listed(tmp_path / name, tmp_path) for name in ("src", "out", ".git")] == [True, False, False]
    steering = [".gitignore", "src/.ignore", "src/.git", ".git/index", ".git/info/exclude"]
    others = ["out/.gitignore", "src/a", ".git/HEAD", "src/index"]
    assert [name for name in steering + others if steers_listing(tmp_path / name, tmp_path)] == steering
    assert steers_listing(tmp_path / ".gitignore", tmp_path / "src")
