"""The hook for pre-commit."""

import re
from pathlib import Path

HOOKS = Path(__file__).parents[2] / ".pre-commit-hooks.yaml"


def test_it_finds_what_a_deletion_breaks(kwls):
    hook = dict(re.findall(r"^[- ] (\w+): (.*)$", HOOKS.read_text("utf-8"), re.MULTILINE))
    assert (hook["always_run"], hook["pass_filenames"]) == ("true", "false")
    _, *arguments = hook["entry"].split()
    assert kwls(*arguments, files={"a.kw": 'IMPORT "lib.kw"\n', "lib.kw": ""}).exit_code == 0
    Path("lib.kw").unlink()
    assert "import-not-found" in kwls(*arguments).stdout
