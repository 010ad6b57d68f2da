"""As files change, the server keeps to those that git lists."""

from tests.text.repositories import git, repository, write


def test_an_ignore_file_that_ignores_itself(start, tmp_path):
    client = start(repository(tmp_path, {".gitignore": "*\n", "src/a.kw": "WRONG\n"}))
    assert client.troubled() == set()
    client.touched(write(tmp_path, {".gitignore": "*\n!*/\n!*.kw\n"}) / ".gitignore")
    assert client.troubled() == {(tmp_path / "src/a.kw").as_uri()}
    client.touched(write(tmp_path, {"new/b.kw": "WRONG\n"}) / "new")
    assert len(client.troubled()) == 2


def test_an_ignored_file_that_comes_to_be_tracked(start, tmp_path):
    client = start(repository(tmp_path, {".gitignore": "*.kw\n", "a.kw": "WRONG\n"}))
    assert client.troubled() == set()
    git(tmp_path, "add", "--force", "a.kw")
    client.touched(tmp_path / ".git/index")
    assert client.troubled() == {(tmp_path / "a.kw").as_uri()}
