"""The solving stage on constraints that are written by hand. The restrictions are those of ABC."""

from itertools import product
from pathlib import Path

import pytest

from kwls.analysis.model.constraints import Definition, Equation, Instance, Restriction, Unknown
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Span
from kwls.analysis.solving.solver import Solver
from kwls.grammar.terms import Shapes
from kwls_parsers.affix import ANY, Form, Variable, affix

NUMBER, TEXT = affix("number"), affix("text")
ITEM, KEY = Variable("item"), Variable("key")
_LISTS = ((Form("list of _", (ITEM,)), ITEM), (Form("table of _ to _", (KEY, ITEM)), ITEM))
TN = Shapes(((Form("number"),), (Form("text"),)))
LT = Shapes(_LISTS, "a list or table of _")
TRAIN = Shapes((*_LISTS, (Form("text"), Form("text"))), "a train of _")
x, y, z, a, b = (Unknown(None, name) for name in "xyzab")


class File:
    def __init__(self, name="main"):
        self.path = Path(name)


def listed(item):
    return affix("list of _", item)


def table(key, item):
    return affix("table of _ to _", key, item)


def pair(first, second):
    return affix("pair\0({1}, {2})", first, second)


def same(needed, found, message=None):
    return Equation(needed, found, 0, 1, message)


def restrict(shapes, *values):
    return Restriction(shapes, values, 0, 1)


def define(key, *values):
    return Definition(key, values)


DECLARED = Span(File("declared"), Chunk(0, None, "", None), 0, 1)


def call(key, *values, is_polymorphic=True):
    return Instance(key, values, is_polymorphic, 0, 1, DECLARED)


class Program:
    """Each unit is a list of constraints, and each of those gets a chunk, numbered through the file."""

    def __init__(self, *units):
        self.solver, self.file, self.chunks = Solver(), File(), []
        for unit in units:
            for place, constraint in enumerate(unit):
                self.chunks.append(Chunk(len(self.chunks), None, "  heading", None))
                self.solver.store(self.file, self.chunks[-1], (constraint,), place == 0)
        self.solver.work()

    def edit(self, number, constraint, starts_unit=False):
        """Gives how many units that solves, and how many it visits in the call graph."""
        solver = self.solver
        before = solver.solved, solver.calls.visited
        solver.store(self.file, self.chunks[number], (constraint,), starts_unit)
        solver.work()
        return solver.solved - before[0], solver.calls.visited - before[1]

    @property
    def errors(self):
        found = self.solver.problems(self.file)
        return sorted((chunk.key, each.message) for chunk in found for each in found[chunk])

    @property
    def related(self):
        found = self.solver.problems(self.file).values()
        return [(place.chunk.key, words) for each in found for place, words in each[0].related]

    @property
    def overruns(self):
        found = self.solver.overruns(self.file)
        return sorted((chunk.key, each.code) for chunk in found for each in found[chunk])

    def describe(self, *values):
        return self.solver.describe(self.file, self.chunks[-1], values)


KINDS = {
    "N": lambda item: same(x, NUMBER),
    "T": lambda item: same(x, TEXT),
    "TN": lambda item: restrict(TN, x),
    "LT": lambda item: restrict(LT, x, item),
    "Train": lambda item: restrict(TRAIN, x, item),
    "list": lambda item: same(x, listed(item)),
    "table": lambda item: same(x, table(ANY, item)),
    "pair": lambda item: same(x, pair(item, item)),
}
MEETINGS = {
    "TN TN": ["number or text", "anything", "anything"],
    "TN N": ["number", "anything", "anything"],
    "TN T": ["text", "anything", "anything"],
    "Train TN": ["text", "text", "anything"],
    "Train T": ["text", "text", "anything"],
    "Train Train": ["a train of A", "A", "A"],
    "LT LT": ["a list or table of A", "A", "A"],
    "LT Train": ["a list or table of A", "A", "A"],
    "LT list": ["list of A", "A", "A"],
    "Train list": ["list of A", "A", "A"],
    "LT table": ["table of anything to A", "A", "A"],
    "Train table": ["table of anything to A", "A", "A"],
}


@pytest.mark.parametrize(("first", "second"), list(product(["TN", "LT", "Train"], KINDS)))
def test_restrictions_meet_in_either_order(first, second):
    both = [KINDS[first](a), KINDS[second](b)]
    for program in Program(both), Program(both[::-1]):
        if expected := MEETINGS.get(f"{first} {second}"):
            assert (program.errors, program.describe(x, a, b)) == ([], expected)
        elif expected := MEETINGS.get(f"{second} {first}"):
            assert (program.errors, program.describe(x, b, a)) == ([], expected)
        else:
            assert [number for number, _ in program.errors] == [1]


def test_only_a_text_is_its_own_item():
    assert Program([restrict(TRAIN, x, x)]).describe(x) == ["text"]
    assert Program([restrict(TRAIN, x, y), restrict(TRAIN, y, z), same(z, x)]).describe(x, y) == ["text"] * 2
    cyclic = [same(listed(x), x), same(x, pair(x, NUMBER)), restrict(LT, x, x), restrict(TRAIN, x, listed(x))]
    for constraint in cyclic:
        [(number, message)] = Program([constraint, constraint]).errors
        assert number == 0 and message.startswith("the type would have to contain itself: expected ")


def test_restrictions_with_other_rows():
    number, text = Form("number"), Form("text")
    scales = Shapes(((number, number), (text, number), (Form("list of _", (ITEM,)), ITEM)))
    assert Program([restrict(scales, x, x)]).describe(x) == ["number or text"]
    assert Program([restrict(scales, x, a), restrict(LT, x, b)]).describe(x, a, b) == ["list of A", "A", "A"]
    assert Program([restrict(scales, x, a), restrict(TRAIN, x, b)]).describe(x) == [
        "text or list of anything"
    ]
    assert Program([restrict(scales, TEXT, TEXT)]).errors == [(0, "expected number, found text")]
    assert Program([restrict(Shapes(((number, text),)), x, y)]).describe(x, y) == ["number", "text"]


def test_a_mismatch_shows_whole_types_as_they_were_and_where_the_other_was_fixed():
    program = Program([same(y, TEXT), same(x, pair(a, y)), same(pair(NUMBER, NUMBER), x)])
    assert program.errors == [(2, "expected (number, number), found (anything, text)")]
    assert program.related == [(0, "this makes it text")]
    assert program.describe(a) == ["anything"]
    program = Program([restrict(TRAIN, x, NUMBER), same(NUMBER, x, "{found} is no {needed}")])
    assert program.errors == [(1, "a train of number is no number")]
    assert program.related == [(0, "this makes it a train of number")]
    assert Program([restrict(TN, x), restrict(TRAIN, x, NUMBER)]).related == [
        (0, "this makes it number or text")
    ]
    assert Program([same(NUMBER, TEXT)]).related == []
    program = Program([define("f", NUMBER)], [call("f", a), same(a, TEXT)])
    assert program.related == [(DECLARED.chunk.key, "this definition makes it number")]


def test_one_mistake_gives_one_error_and_hides_no_other():
    assert len(Program([same(x, TEXT), *[same(NUMBER, x)] * 5]).errors) == 1
    assert (
        len(Program([same(x, TEXT), same(y, TEXT), *[same(pair(NUMBER, NUMBER), pair(x, y))] * 5]).errors)
        == 1
    )
    numbers = same(pair(x, y), pair(NUMBER, NUMBER))
    assert len(Program([numbers, same(TEXT, x), same(TEXT, y)]).errors) == 2
    callee = [define("f", listed(NUMBER), listed(NUMBER))]
    assert len(Program(callee, [call("f", a, b), same(a, listed(TEXT)), same(b, TEXT)]).errors) == 2
    program = Program([define("f", x, y), same(x, TEXT), same(y, TEXT), same(NUMBER, x)])
    assert program.solver.signature("f") == ["anything", "text"]


def test_atoms_and_any():
    assert Program([same(x, "p"), same(x, "p"), same(x, "q")]).errors == [(2, "expected p, found q")]
    program = Program(
        [same(pair(listed(ANY), listed(ANY)), pair(listed(NUMBER), listed(TEXT))), same(x, listed(y))]
    )
    assert program.errors == []
    assert program.solver.solution(program.file, program.chunks[0], [pair(x, "p")]) == (
        pair(listed(ANY), "p"),
    )


def test_calls_copy_a_signature_and_other_uses_share_it():
    callee = [define("f", x), restrict(TRAIN, x, y), define("f", y)]
    uses = [same(a, TEXT), same(b, listed(NUMBER))]
    program = Program([call("f", a), call("f", b, z, x), *uses], callee)
    assert (program.errors, program.solver.signature("f")) == ([], ["a train of A", "A"])
    shared = [call("f", a, is_polymorphic=False), call("f", b, is_polymorphic=False)]
    assert len(Program([*shared, *uses], callee).errors) == 1
    assert Program([*shared, uses[0], *callee]).solver.signature("f") == ["text", "text"]
    assert Program([call("g", a), call("g", b), *uses]).errors == []
    assert Program([define("f", TEXT)], [define("f", NUMBER)]).solver.signature("f") == ["text"]


def test_recursion_is_polymorphic():
    program = Program([define("f", x, y), call("f", a, b), same(a, listed(x)), same(y, NUMBER)])
    assert (program.errors, program.overruns) == ([], [])
    assert program.solver.signature("f") == ["anything", "number"]


def test_a_signature_that_never_settles_is_no_mismatch():
    endless = [define("f", x, y), call("f", a, b), same(a, x), same(y, listed(b))]
    program = Program(endless, [call("f", a, b), same(b, listed(listed(listed(NUMBER))))])
    assert (program.errors, program.overruns) == ([], [(0, "limit-exceeded")])


def test_a_mismatch_that_loosens_its_own_signature_stays():
    swapped = [call("f", a, b), same(a, y), same(b, x)]
    program = Program([define("f", x, y), same(x, NUMBER), same(y, TEXT), *swapped])
    assert ([number for number, _ in program.errors], program.overruns) == ([4, 5], [])
    growing = [define("f", x, y), restrict(TRAIN, y, pair(z, x)), call("f", a, b), same(a, y), same(b, x)]
    program = Program(growing)
    assert ([number for number, _ in program.errors], program.overruns) == ([4], [])


def link(number, callee):
    return [define(number, x), call(callee, x)]


@pytest.mark.parametrize("step", [1, -1])
def test_an_edit_in_a_long_chain_costs_what_it_changes(step):
    size = 2_000
    units = [link(number, number + 1) for number in range(size)] + [[define(size, x), same(x, NUMBER)]]
    program = Program(*units[::step], [define("leaf", NUMBER)])
    solver, start = program.solver, lambda number: 2 * (number if step == 1 else size - number)
    assert (solver.solved, solver.signature(0)) == (size + 2, ["number"])
    assert program.edit(start(size) + 1, same(x, NUMBER)) == (0, 0)
    assert program.edit(start(size) + 1, same(NUMBER, x)) == (1, 0)
    assert max(program.edit(start(size) + 1, call("leaf", x))) <= 2
    assert program.edit(start(900) + 1, call(950, x)) == (1, 0)
    solver.store(program.file, program.chunks[start(500)], (), False)
    program.chunks[start(500)] = Chunk(start(500), None, "", None)
    assert max(program.edit(start(500), define(500, x), starts_unit=True)) <= 3
    assert program.edit(start(10) + 1, same(x, TEXT)) == (11, 0)
    assert solver.signature(0) == ["text"]
    assert program.edit(start(1500) + 1, call(1498, x))[1] == 3


def test_a_large_group_settles():
    size = 500
    units = [[*link(number, number + 1), call(number - 1, x)] for number in range(size)]
    units[size // 2].append(same(x, NUMBER))
    program = Program(*units)
    assert program.overruns == []
    assert {program.solver.signature(number)[0] for number in range(size)} == {"number"}
    assert program.solver.solved < 5 * size


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("wrap", [listed, lambda part: pair(part, part)])
def test_deep_and_shared_types(wrap, step):
    size, deep = 3_000, NUMBER
    levels = [Unknown(None, level) for level in range(size + 1)]
    chain = []
    for level in range(size):
        item = Unknown(None, (level,))
        chain.append([same(levels[level + 1], wrap(item)), same(item, levels[level])])
        deep = wrap(deep)
    unit = [each for both in chain[::step] for each in both]
    program = Program([*unit, same(levels[-1], deep), same(x, deep), same(TEXT, x)])
    assert ([number for number, _ in program.errors], program.overruns) == ([2 * size + 2], [])
    assert program.solver.solution(program.file, program.chunks[0], levels[-1:])[0] is deep
    assert program.describe(levels[-1])[0].endswith("...")
    assert "contain itself" in Program([*unit, same(levels[0], levels[-1])]).errors[0][1]


def test_exploding_types_give_an_overrun():
    twice = [[define(number + 1, x, y), call(number, x, z), call(number, z, y)] for number in range(12)]
    program = Program([define(0, x, pair(x, x))], *twice)
    assert (program.errors, program.overruns) == ([], [(28, "limit-exceeded")])
    blanks = ANY
    for _ in range(60):
        blanks = pair(blanks, blanks)
    program = Program([same(NUMBER, TEXT), same(x, blanks)])
    assert (len(program.errors), program.overruns) == (1, [(1, "limit-exceeded")])
    assert program.describe(blanks)[0].startswith("((((")


def test_work_stops_within_a_unit():
    solver, file, chunk = Solver(), File(), Chunk(0, None, "", None)
    solver.store(file, chunk, (same(x, TEXT),) * 99 + (same(x, NUMBER),), True)
    slices = []
    while not solver.is_settled:
        slices.append(solver.work(10))
    assert len(slices) >= 10 and set().union(*slices) == {file}
