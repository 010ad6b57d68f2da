import re
from pathlib import Path

import pytest

from tests.markers import errors, project

_, *PARTS = re.split(
    r"^=== (.*?) \|(.*)\n", Path(__file__).with_name("kw-cases.txt").read_text("utf-8"), flags=re.M
)


@pytest.mark.parametrize(("codes", "text"), list(zip(PARTS[1::3], PARTS[2::3], strict=True)), ids=PARTS[::3])
def test_case(codes, text):
    def place(code, position):
        return code, position.line if code == "type-mismatch" else position

    with project(text) as (workspace, path, marks):
        found = [place(each.code, each.range.start) for each in errors(workspace, path)]
        assert found == [place(code, mark) for code, mark in zip(codes.split(), marks, strict=True)]
