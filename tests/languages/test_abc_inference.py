"""Inference from end to end, on ABC: against a plain checker, under edits, and what an edit costs."""

from collections import Counter
from random import Random

import pytest

from kwls.analysis.project.workspace import Workspace
from kwls.text.paths import identity
from kwls.text.positions import Edit, Position, Range
from tests.languages.abc_programs import (
    Unit,
    callees,
    first_errors,
    random_command,
    random_program,
    source,
    text_of,
)
from tests.markers import errors


@pytest.fixture
def path(tmp_path):
    return identity(tmp_path / "main.abc")


def compare_with_plain_checker(workspace, path, seed):
    """What a wrong how-to demands of its callers is anyone's guess, so there only the verdict counts."""
    units = random_program(Random(seed), mistakes=seed % 3 * 0.15)
    expected, tally, start = first_errors(units), Counter(), 0
    workspace.open(path, text := source(units))
    found = errors(workspace, path)
    assert {each.code for each in found} == ({"type-mismatch"} if expected else set()), (seed, text)
    tally["wrong" if expected else "right"] += 1
    for unit in units:
        stop, called = start + len(unit.lines()), callees(unit, units)
        if called.isdisjoint(expected):
            lines = (each.range.start.line for each in found)
            first = next((line - start for line in lines if start <= line < stop), None)
            assert first == expected.get(unit), (seed, start, text)
            tally.update(lines=first is not None, recursive=unit in called)
        start = stop
    return tally


def test_verdicts_and_first_errors_are_those_of_a_plain_checker(path):
    workspace = Workspace()
    tally = sum((compare_with_plain_checker(workspace, path, seed) for seed in range(36)), Counter())
    assert min(tally[each] for each in ("right", "wrong", "lines", "recursive")) >= 8, tally


def replace_lines(workspace, path, start, stop, lines):
    workspace.edit(path, Edit(Range(Position(start, 0), Position(stop, 0)), "".join(lines)))


@pytest.mark.parametrize("seed", range(3))
def test_after_edits_the_diagnostics_are_those_of_a_fresh_check(path, seed):
    rng, workspace, fresh, related = Random(seed), Workspace(), Workspace(), 0
    pool = source(random_program(rng, mistakes=0.2)).splitlines(keepends=True)
    workspace.open(path, "".join(lines := [*pool]))
    for _ in range(20):
        start = rng.randrange(len(lines))
        stop = min(start + rng.choice((0, 0, 1, 1, 3)), len(lines))
        command = f"   {text_of(random_command(rng, Unit('(f {})')))}\n"
        slips = ("\n", " " + command, command[:-3] + "\n")
        new = rng.choice(([], [command], [command], [rng.choice(pool)], [rng.choice(slips)]))
        lines[start:stop] = new
        replace_lines(workspace, path, start, stop, new)
        if rng.random() < 0.3:
            workspace.work(rng.choice((1, 5, 30)))
            continue
        fresh.open(path, "".join(lines))
        found = workspace.diagnostics(path)
        assert found == fresh.diagnostics(path), "".join(lines)
        fresh.close(path)
        related += sum(bool(each.related) for each in found if each.code == "type-mismatch")
    assert related


CHAIN = """\
HOW TO RETURN inner x:
   RETURN x + 1
HOW TO RETURN outer x:
   RETURN #{inner x}
HOW TO SHOW x:
   WRITE outer x
HOW TO RETURN other x:
   RETURN x
SHOW 1
WRITE other 1
"""


@pytest.mark.parametrize(
    ("line", "text", "solved", "wrong_lines"),
    [
        pytest.param(1, "   RETURN 2 * x - 1\n", 1, [], id="the same signature: only its own how-to"),
        pytest.param(1, "   RETURN {x + 1}\n", 2, [], id="another result: its caller, which hides that"),
        pytest.param(1, '   RETURN x ^ "!"\n', 4, [8], id="another operand: all above it, and no other"),
        pytest.param(8, 'SHOW "1"\n', 1, [8], id="a call: not what it calls"),
        pytest.param(1, "   RETURN x + 1 \\ note\n", 0, [], id="a comment: nothing"),
    ],
)
def test_what_an_edit_solves_again(path, line, text, solved, wrong_lines):
    workspace = Workspace()
    workspace.open(path, CHAIN)
    assert errors(workspace, path) == []
    solver = workspace.document(path).solver
    before = solver.solved
    replace_lines(workspace, path, line, line + 1, [text])
    assert [each.range.start.line for each in errors(workspace, path)] == wrong_lines
    assert solver.solved - before == solved
