import gc
import sys

import pytest
from click.testing import CliRunner

from kwls.cli import kwls as group


@pytest.fixture
def kwls(tmp_path, monkeypatch):
    """Runs a command line in a folder of its own, after writing `files` there."""
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def run(*arguments, files=None, input=None, env=None):
        for name, content in (files or {}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return CliRunner().invoke(group, arguments, input=input, env=env, catch_exceptions=False)

    thresholds, digits = gc.get_threshold(), sys.get_int_max_str_digits()
    yield run
    gc.set_threshold(*thresholds)
    sys.set_int_max_str_digits(digits)
