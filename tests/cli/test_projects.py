"""`kwls check` says the same of a file of a project, however it is run."""

import json

from kwls.analysis.project import workspace
from kwls.cli.checking import workers
from kwls.cli.commands import check
from tests.analysis.projects import grammar

FILES = {
    "t.kwg": grammar('files "*.t" shared'),
    "lib/z.t": "FUNCTION f x: RETURN -x\n",
    **{f"src/{number}.t": "SHOW f('t')\n" for number in range(6)},
    **{f"src/{number}.kw": "PASS\n" for number in range(6)},
}


def found(result):
    return [(each["path"], each["code"]) for each in json.loads(result.stdout)["diagnostics"]]


def test_one_file_a_folder_and_several_workers_agree(kwls, monkeypatch):
    expected = [(f"src/{number}.t", "type-mismatch") for number in range(6)]
    assert found(kwls("check", "--format=json", "src/0.t", files=FILES)) == expected[:1]
    assert found(kwls("check", "--format=json", "src")) == expected
    monkeypatch.setattr(check, "BYTES_PER_JOB", 1)
    monkeypatch.setattr(workers, "_BATCH_BYTES", 20)
    assert found(kwls("check", "--format=json", "--jobs=2")) == expected


def test_a_project_is_read_once_among_files_of_other_languages(kwls, monkeypatch):
    read, read_text = [], workspace.read_text
    monkeypatch.setattr(
        workspace, "read_text", lambda path, *more: read.append(path.name) or read_text(path, *more)
    )
    kwls("check", files=FILES)
    assert read.count("z.t") == 1


def test_the_folders_for_imports_must_be_a_list(kwls):
    result = kwls("check", files={"kwls.toml": 'imports-from = "lib"'})
    assert "imports-from must be a list of folders" in result.stdout
