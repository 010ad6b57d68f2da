"""What the fuzzer has found, and that it and the soak still work."""

from pathlib import Path
from random import Random

import pytest

from fuzz.cases import mutated, seeds, shrunk
from fuzz.soak import soak
from fuzz.targets import TARGETS, Target
from kwls.text.paths import identity

FINDINGS = Path(__file__).parent / "findings"


@pytest.mark.parametrize("name", TARGETS)
def test_findings_and_a_few_new_cases(tmp_path, name):
    target, donors, random = Target(name, identity(tmp_path)), seeds(name), Random(name)
    for path in sorted(FINDINGS.glob(f"{name}/*.txt")):
        target.run(path.read_bytes().decode())
    for _ in range(3):
        target.run(mutated(random.choice(donors), donors, random, name))


def test_shrinking_keeps_what_fails():
    assert shrunk("PUT 1 IN a\nWRITE (b + 2)\nPASS\n", lambda case: "(" in case and "2" in case) == "(2"


def test_a_short_soak(tmp_path):
    assert soak(tmp_path, 60) > 20
