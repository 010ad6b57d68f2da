import json
import os
import subprocess
import sysconfig
from pathlib import Path

HERE = Path(__file__).parent


def test_typing_a_declaration_removes_the_error(tmp_path):
    (tmp_path / "a.kw").write_text('WHILE "é" = "a" JUMP 3\n', encoding="utf-8")
    loads = ["-l", HERE.parents[2] / "editors/emacs/kwls.el", "-l", HERE / "declare.el"]
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    finished = subprocess.run(
        ["emacs", "--batch", "-f", "package-initialize", *loads],
        cwd=tmp_path,
        env={**os.environ, "HOME": str(tmp_path), "PATH": path, "LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
    )
    assert json.loads(finished.stdout or "null") == {"before": ["JUMP"], "after": []}, finished.stderr
