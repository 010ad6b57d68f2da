"""The solving stage on random constraints: against a plain solver, and after edits against a fresh one."""

from collections import Counter
from itertools import combinations, count
from random import Random

from kwls.analysis.model.constraints import Definition, Equation, Instance, Unknown
from kwls.analysis.model.lines import Chunk
from kwls.analysis.solving.groups import CallGraph
from kwls.analysis.solving.solver import Solver
from kwls.grammar.terms import show
from kwls_parsers.affix import ANY, Affix, Variable, affix
from tests.analysis import test_solving as cases
from tests.analysis.test_solving import LT, NUMBER, TEXT, TN, TRAIN, File, Program

NAMES = [Unknown(None, name) for name in range(6)]
serials = count()


def random_value(random, depth=2):
    if not depth or random.random() < 0.72:
        return random.choice([*NAMES, *NAMES, NUMBER, TEXT, ANY])
    first, second = random_value(random, depth - 1), random_value(random, depth - 1)
    return random.choice([cases.listed(first), cases.table(first, second), cases.pair(first, second)])


def random_constraints(random, keys):
    roll, name = random.random(), random.choice(NAMES)
    if roll < 0.35:
        return [cases.same(*random.sample([name, random_value(random)], 2))]
    if roll < 0.65:
        shapes = random.choice([TN, LT, TRAIN, TRAIN])
        return [cases.restrict(shapes, name, *[random_value(random, 1)][: shapes is not TN])]
    new = [fresh() for _ in range(random.randint(1, 3))]
    instance = cases.call(random.randrange(keys), *new, is_polymorphic=random.random() < 0.8)
    return [instance, *(cases.same(each, random.choice(NAMES)) for each in new)]


def random_definition(random, key):
    return cases.define(key, *random.sample(NAMES, random.randint(1, 3)))


def fresh():
    return Unknown(None, ("fresh", next(serials)))


class Mismatch(Exception):
    pass


def renamed(term, names):
    if isinstance(term, Variable | Unknown):
        return names.setdefault(term, fresh())
    return affix(term.name, *(renamed(part, names) for part in term.args))


def opened(value):
    if isinstance(value, Unknown):
        return value
    return fresh() if value is ANY else affix(value.name, *map(opened, value.args))


def unknowns(value):
    return [value] if isinstance(value, Unknown) else [each for part in value.args for each in unknowns(part)]


class Plain:
    """A substitution, and the restrictions that wait."""

    def __init__(self):
        self.bound, self.waiting = {}, []

    def filled(self, value):
        if isinstance(value, Affix):
            return affix(value.name, *map(self.filled, value.args))
        return self.filled(self.bound[value]) if value in self.bound else value

    def unify(self, left, right):
        left, right = self.filled(left), self.filled(right)
        if isinstance(left, Affix) and isinstance(right, Affix):
            if left.name != right.name:
                raise Mismatch
            for parts in zip(left.args, right.args, strict=True):
                self.unify(*parts)
        elif left != right:
            unknown, other = (left, right) if isinstance(left, Unknown) else (right, left)
            if unknown in unknowns(other):
                raise Mismatch
            self.bound[unknown] = other

    def take_row(self, shapes, values, name):
        rows, names = [row for row in shapes.rows if row[0].name == name], {}
        if not rows:
            raise Mismatch
        for term, value in zip(rows[0], values, strict=True):
            self.unify(renamed(term, names), value)

    def on(self, unknown):
        return [(shapes, values) for shapes, values in self.waiting if self.filled(values[0]) == unknown]

    def below(self, values):
        found = [each for value in values for each in unknowns(self.filled(value))]
        for unknown in found:
            inner = (
                each for _, on in self.on(unknown) for arg in on[1:] for each in unknowns(self.filled(arg))
            )
            found += set(inner) - set(found)
        return found

    def settle(self):
        before = None
        while before != (before := len(self.bound)):
            for shapes, values in list(self.waiting):
                subject = self.filled(values[0])
                if isinstance(subject, Affix):
                    self.waiting.remove((shapes, values))
                    self.take_row(shapes, values, subject.name)
                else:
                    self.try_rows(subject)

    def try_rows(self, subject):
        on = self.on(subject)
        args = [arg for _, values in on for arg in values[1:]]
        names = set.intersection(*({row[0].name for row in shapes.rows} for shapes, _ in on))
        if subject in self.below(args):
            names &= {"text"}
        if len(names) < 2:
            return self.take_row(*on[0], min(names, default=None))
        forced = set(combinations(range(len(args)), 2))
        for name in names:
            trial, stand_ins = Plain(), []
            for shapes, values in on:
                stand_ins += (new := [fresh() for _ in values[1:]])
                trial.take_row(shapes, [subject, *new], name)
            forced = {(i, j) for i, j in forced if trial.filled(stand_ins[i]) == trial.filled(stand_ins[j])}
        for i, j in forced:
            self.unify(args[i], args[j])
        return None

    def signature(self, values):
        """Its restricted unknowns are forms with the shapes' phrase, and the unknown as a last part."""

        def written(value):
            if isinstance(value, Affix):
                return affix(value.name, *map(written, value.args))
            if not (on := self.on(value)):
                return value
            shapes, values = min(on, key=lambda each: len(each[0].rows))
            return affix(
                shapes.phrase or "number or text", *map(written, map(self.filled, values[1:])), value
            )

        return [written(self.filled(value)) for value in values]

    def copy(self, value, names):
        if isinstance(value, Unknown):
            return renamed(value, names)
        parts = [self.copy(part, names) for part in value.args]
        if shapes := {LT.phrase: LT, TRAIN.phrase: TRAIN, "number or text": TN}.get(value.name):
            self.waiting.append((shapes, (parts[-1], *parts[:-1])))
            return parts[-1]
        return affix(value.name, *parts)


def solve_unit(key, unit, signatures):
    """Gives the index of the first error, or the signature."""
    plain = Plain()
    own = [value for each in unit if isinstance(each, Definition) for value in each.values]
    shared = {key: own}
    for index, each in enumerate(unit):
        try:
            if isinstance(each, Equation):
                plain.unify(opened(each.needed), opened(each.found))
            elif isinstance(each, Instance):
                names = {}
                copy = [plain.copy(value, names) for value in signatures.get(each.key, ())]
                for both in zip(
                    copy if each.is_polymorphic else shared.setdefault(each.key, copy),
                    each.values,
                    strict=False,
                ):
                    plain.unify(*both)
            elif not isinstance(each, Definition):
                plain.waiting.append((each.shapes, tuple(map(opened, each.values))))
            plain.settle()
        except Mismatch:
            return index
    return plain.signature(own)


def canonical(signature):
    order = list(dict.fromkeys(each for value in signature for each in unknowns(value)))
    return [numbered(value, order.index) for value in signature]


def numbered(value, number):
    return (
        number(value)
        if isinstance(value, Unknown)
        else (value.name, *(numbered(part, number) for part in value.args))
    )


def in_words(signature):
    uses, letters = Counter(), {}
    for value in signature:
        show(value, lambda part: uses.update([part]) or ("A" if isinstance(part, Unknown) else None))

    def name_of(part):
        if isinstance(part, Unknown):
            return "anything" if uses[part] == 1 else letters.setdefault(part, chr(ord("A") + len(letters)))
        return None

    return [show(value, name_of) for value in signature]


def solve_program(units):
    """Every unit in every round. One that has failed, or has grown large, is left as it is."""
    signatures, errors, moving = {}, {}, set()
    for _ in range(12):
        live = [key for key in range(len(units)) if len(repr(signatures.get(key))) < 4_000]
        results = {key: solve_unit(key, units[key], signatures) for key in live}
        errors |= {key: result for key, result in results.items() if isinstance(result, int)}
        new = {key: result for key, result in results.items() if key not in errors}
        changed = {key for key in new if canonical(new[key]) != canonical(signatures.get(key, ()))}
        moving = changed | (set(range(len(units))) - set(live))
        signatures |= new
        if not changed:
            break
    return signatures, errors, moving


def reached(units, key):
    found = [
        each.key
        for each in units[key]
        if isinstance(each, Instance) and (each.is_polymorphic or each.key != key)
    ]
    for other in found:
        found += {each.key for each in units[other] if isinstance(each, Instance)} - set(found)
    return set(found)


def test_it_agrees_with_a_plain_solver():
    compared = Counter()
    for seed in range(500):
        random = Random(seed)
        size = random.randint(1, 4)
        units = [
            [random_definition(random, key)]
            + [each for _ in range(random.randint(1, 6)) for each in random_constraints(random, size)]
            for key in range(size)
        ]
        program = Program(*units)
        signatures, errors, moving = solve_program(units)
        if not moving:
            assert bool(program.errors) == bool(errors), seed
            assert errors or not program.overruns, seed
        start = 0
        for key, unit in enumerate(units):
            if not reached(units, key) & {*errors, *moving}:
                own = [number - start for number, _ in program.errors if 0 <= number - start < len(unit)]
                assert min(own, default=None) == errors.get(key), seed
                if not own and "..." not in "".join(words := in_words(signatures[key])):
                    assert program.solver.signature(key) == words, seed
                compared["error" if own else "recursive" if key in reached(units, key) else "plain"] += 1
            start += len(unit)
    assert len(compared) == 3 and min(compared.values()) > 40


def findings(solver, file):
    return dict(solver.problems(file)), dict(solver.overruns(file))


def test_edits_give_what_a_fresh_solver_does():
    for seed in range(60):
        random = Random(seed)
        keys, files = random.randint(2, 8), [File("one"), File("two")]
        solver, stored = Solver(), {}
        shown = dict.fromkeys(files, ({}, {}))

        def work(most, solver=solver, shown=shown):
            changed = solver.work(most)
            for file, before in shown.items():
                shown[file] = findings(solver, file)
                assert file in changed or shown[file] == before

        for _ in range(70):
            file, key = place = random.choice(files), random.randrange(12)
            chunk, roll = stored[place][0] if place in stored else None, random.random()
            if roll < 0.02:
                solver.forget(file)
                stored = {other: entry for other, entry in stored.items() if other[0] is not file}
                shown[file] = ({}, {})
            elif chunk and roll < 0.15:
                solver.store(file, stored.pop(place)[0], (), False)
            else:
                starts_unit = random.random() < 0.5
                constraints = [random_definition(random, random.randrange(keys))][: starts_unit or roll > 0.9]
                for _ in range(random.randrange(3)):
                    constraints += random_constraints(random, keys)
                new = chunk if chunk and roll > 0.4 else Chunk(key, None, "text", None)
                stored[place] = (new, tuple(constraints), starts_unit)
                solver.store(file, *stored[place])
                if chunk and new is not chunk:
                    work(random.choice([0, 30]))
                    solver.store(file, chunk, (), False)
            work(random.choice([0, 1, 5, 20, 60]))
            if random.random() < 0.15:
                while not solver.is_settled:
                    work(random.randint(1, 40))
                other = Solver()
                for place, entry in random.sample(list(stored.items()), len(stored)):
                    other.store(place[0], *entry)
                other.work()
                assert everything(solver, stored, keys) == everything(other, stored, keys), seed
                assert all(shown[file] == findings(other, file) for file in files), seed


def everything(solver, stored, keys):
    described = [solver.describe(file, entry[0], NAMES) for (file, _), entry in list(stored.items())[:4]]
    return described, [solver.signature(key) for key in range(keys)]


def test_groups_are_the_cycles_and_callees_rank_lower():
    for seed in range(40):
        random, graph = Random(seed), CallGraph()
        for _ in range(80):
            for member in random.sample(range(12), random.randint(1, 3)):
                graph.add(member)
                known = sorted(graph.callees)
                graph.set_callees(member, random.choices(known, k=random.randrange(3)))
                if random.random() < 0.15:
                    graph.remove(member)
            graph.regroup()
            reach = {member: [member] for member in graph.callees}
            for found in reach.values():
                for member in found:
                    found += set(graph.callees[member]) - set(found)
            for member, found in reach.items():
                group = graph.group_of[member]
                assert set(group.members) == {each for each in found if member in reach[each]}, seed
                assert all(graph.group_of[each].rank < group.rank for each in {*found} - {*group.members}), (
                    seed
                )
