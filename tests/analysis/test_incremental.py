"""After any series of edits, the result equals that of a fresh analysis."""

import os
from random import Random

import pytest

from kwls.analysis.incremental import runs
from kwls.text.paths import identity
from tests.analysis.editing import MATERIALS, Session

SEEDS = int(os.environ.get("KWLS_SEEDS", "3"))


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("name", MATERIALS)
def test_random_edits(name, seed, tmp_path, monkeypatch):
    # Short runs, so that small texts have many.
    monkeypatch.setattr(runs, "RUN_LENGTH", 2 + seed % 3)
    rng = Random(f"{name} {seed}")
    session = Session(rng, MATERIALS[name], identity(tmp_path), 8 if name == "abc" else 30)
    workspace, published, codes = session.workspace, {}, set()
    for _ in range(40):
        for _ in range(rng.choice((1, 1, 4))):
            session.step()
        while not workspace.is_settled:
            workspace.work(50)
        for path in workspace.take_changed():
            published[path] = workspace.diagnostics(path) if workspace.is_reported(path) else []
        fresh = session.fresh()
        for path in session.texts:
            expected = fresh.diagnostics(path) if workspace.is_reported(path) else []
            assert published.get(path, []) == expected, session.texts[path]
            codes |= {each.code for each in expected}
    assert len(codes) > 2
