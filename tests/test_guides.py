"""The guides for contributors name files and functions that exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = ("kwls", "parsers", "tests", "docs", "editors/vscode/syntaxes")


@pytest.fixture(scope="module")
def paths():
    found = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*"))
    return [path.relative_to(ROOT).as_posix() for path in found if "node_modules" not in path.parts]


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md"])
def test_each_path_exists(page, paths):
    named = re.findall(r"`(?:\.\./)?([\w/.]+(?:\.py|\.md|\.js|\.json|/))`", (ROOT / page).read_text("utf-8"))
    assert len(named) > 10
    missing = [
        name for name in named if not any(f"/{path}".endswith(f"/{name.rstrip('/')}") for path in paths)
    ]
    assert missing == []


def test_the_keystroke_goes_through_functions_that_exist(paths):
    stops = re.findall(
        r"^\| `([\w/]+\.py)`, `(\w+)` \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M
    )
    assert len(stops) > 10
    for file, function in stops:
        (path,) = (each for each in paths if each.endswith(f"/{file}"))
        assert f"def {function}(" in (ROOT / path).read_text("utf-8")
