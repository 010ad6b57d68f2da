import re
from pathlib import Path

from kwls.text.codes import EXPLANATIONS

PAGE = Path(__file__).parents[2] / "docs/diagnostics.md"


def test_the_manual_explains_each_code_as_kwls_does():
    rows = re.findall(r"^\| `([a-z-]+)` \| (.*) \| (.*) \|$", PAGE.read_text("utf-8"), re.MULTILINE)
    assert rows == [(code, *explanation) for code, explanation in EXPLANATIONS.items()]
