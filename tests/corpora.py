"""Public test data that is kept outside the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def corpus(name):
    """The path of a file or folder among the corpora. Skips the test where it is absent."""
    path = Path(os.environ.get("KWLS_CORPORA", ROOT.parent / "shared" / "corpora")) / name
    if not path.exists():
        pytest.skip(f"{name} is absent: point KWLS_CORPORA at the corpora")
    return path
