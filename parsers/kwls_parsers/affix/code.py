"""Python for the affix work of one rule: Watt's open code (sections 4.5 and 4.6).

The source holds only fixed words, numbers and numbered names. All that comes from a grammar reaches it as
a constant, so no grammar's text becomes code, and rules of one shape share one compilation.

Each function takes `(affixes, stack, index, texts, host, failures)`. `affixes` is the affix stack, a list.
`stack` has a frame `(anything, first token, frame below)` for each symbol, and `index` is the next token.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import Any, Final

from attrs import define, field, frozen

from kwls_parsers.affix.grammar import AffixGrammar, Failure, variables
from kwls_parsers.affix.pattern import Pattern
from kwls_parsers.affix.plain import Analyse, Match, Step, Synthesise, Use
from kwls_parsers.affix.values import ANY, Affix, affix

_PARAMETERS: Final = "affixes, stack, index, texts, host, failures"
_NAMES: Final = {"ANY": ANY, "Affix": Affix, "Failure": Failure, "affix": affix, "len": len}


@define
class Layout:
    """Where a rule's values are, part of the way through it.

    `slots` places variables on the affix stack, counted from the rule's first. By position in the body,
    `outcomes` places what predicates have returned, and `frames` counts the symbols before a child.
    """

    inherited: tuple[str, ...]
    height: int
    symbols: int = 0
    slots: dict[str, int] = field(factory=dict)
    outcomes: dict[int, int] = field(factory=dict)
    frames: dict[int, int] = field(factory=dict)


@frozen
class Code:
    """Two are equal when they do the same."""

    source: str
    keys: tuple[Hashable, ...]
    constants: tuple[object, ...] = field(eq=False)

    @cached_property
    def function(self) -> Callable[..., Any]:
        return _compile(self.source, len(self.constants))(*self.constants)


@lru_cache(maxsize=1024)
def _compile(body: str, constants: int) -> Callable[..., Callable[..., Any]]:
    parameters = ", ".join(f"c{number}" for number in range(constants))
    source = f"def bind({parameters}):\n def work({_PARAMETERS}):\n{body}\n return work"
    namespace: dict[str, Any] = {"__builtins__": {}, **_NAMES}
    exec(compile(source, "<affix rule>", "exec"), namespace)
    bind: Callable[..., Callable[..., Any]] = namespace["bind"]
    return bind


class Writer:
    """Writes one function. It works each value out afresh from what children and predicates have left."""

    def __init__(self, grammar: AffixGrammar, layout: Layout, steps: Sequence[Step], frames: int) -> None:
        self._grammar = grammar
        self._layout = layout
        self._steps = steps
        self._frames = frames
        self._deepest = 0
        self._lines: list[str] = []
        self._names: dict[str, str] = {}
        self._constants: dict[Hashable, tuple[str, object]] = {}
        self._ground: dict[str, Affix] = {}

    def reduction(self, rule: int, derived: Sequence[str], in_place: int) -> Code:
        """Runs every test, records the failures, leaves the derived affixes and gives the rule's frame.

        The first `in_place` derived affixes are on the stack already.
        """
        tests = [step for step in self._steps if isinstance(step, Match) or self._is_predicate(step)]
        self._write(derived[in_place:], tests, rule=rule)
        values = [self._name(name) for name in derived[in_place:]]
        surplus = self._layout.height - len(self._layout.inherited) - in_place
        if surplus > len(values):
            extra, surplus = surplus - len(values), len(values)
            self._lines.append("del affixes[-1]" if extra == 1 else f"del affixes[-{extra}:]")
        self._lines += (f"affixes[{offset - surplus}] = {values[offset]}" for offset in range(surplus))
        self._lines += (f"affixes.append({value})" for value in values[surplus:])
        return self._finish(self._frame(0))

    def copy(self, predicates: Sequence[Use], inherited: Sequence[str]) -> Code:
        """Calls the predicates, then stacks what they returned and the next symbol's inherited affixes."""
        self._write(inherited, predicates)
        self._lines += (f"affixes.append({self._outcome(use)})" for use in predicates)
        self._lines += (f"affixes.append({self._name(name)})" for name in inherited)
        return self._finish("stack")

    def guard(self, tests: Sequence[Step]) -> Code:
        """Says whether the tests pass, and changes nothing."""
        self._write((), tests, is_guard=True)
        return self._finish("True")

    def _write(
        self,
        outputs: Sequence[str],
        required: Sequence[Step],
        rule: int | None = None,
        is_guard: bool = False,
    ) -> None:
        live, wanted, kept = set(outputs), set(map(id, required)), []
        for step in reversed(self._steps):
            reads, writes = self._flow(step)
            if id(step) in wanted or not live.isdisjoint(writes):
                live.update(reads)
                kept.append(step)
        self._load(self._layout.inherited, live)
        for step in reversed(kept):
            stops = is_guard and id(step) in wanted
            if isinstance(step, Synthesise):
                self._synthesise(step)
            elif isinstance(step, Match):
                self._match(step, rule, stops)
            elif self._is_predicate(step):
                self._predicate(step, rule, stops)
            elif step.symbol in self._grammar.terminals:
                start = self._start(step.position)
                for name, value in zip(step.derived, (f"texts[{start}]", start), strict=False):
                    if name in live:
                        self._lines.append(f"{self._name(name)} = {value}")
            else:
                self._load(step.derived, live)

    def _is_predicate(self, step: Step) -> bool:
        return isinstance(step, Use) and step.symbol in self._grammar.predicates

    def _flow(self, step: Step) -> tuple[Sequence[str], Sequence[str]]:
        if isinstance(step, Synthesise):
            return step.parts, (step.whole,)
        if isinstance(step, Match):
            return (step.found, *step.bound), variables(step.term)
        return step.inherited if self._is_predicate(step) else (), (*step.derived, *step.blamed)

    def _load(self, names: Sequence[str], live: set[str]) -> None:
        for name in names:
            if name in live:
                self._lines.append(
                    f"{self._name(name)} = affixes[{self._layout.slots[name] - self._layout.height}]"
                )

    def _synthesise(self, step: Synthesise) -> None:
        if all(part in self._ground for part in step.parts):
            self._ground[step.whole] = affix(step.name, *(self._ground[part] for part in step.parts))
        else:
            arguments = _listed([self._constant(step.name), *map(self._name, step.parts)])
            self._lines.append(f"{self._name(step.whole)} = affix({arguments})")

    def _match(self, step: Match, rule: int | None, stops: bool) -> None:
        conditions = []
        for test in step.tests:
            if not isinstance(test, Analyse):
                conditions.append(f"{self._name(test.new)} == {self._name(test.old)}")
                continue
            whole = self._name(test.whole)
            if not test.parts:
                conditions.append(f"{whole} is {self._constant(affix(test.name))}")
                continue
            conditions.append(f"{whole}.__class__ is Affix and {whole}.name == {self._constant(test.name)}")
            conditions.append(f"len({whole}.args) == {len(test.parts)}")
            for offset, part in enumerate(map(self._name, test.parts)):
                # Always true: it names the part without leaving the chain of conditions.
                conditions.append(f"({part} := {whole}.args[{offset}]) is {part}")
        found = self._name(step.found)
        pattern = self._constant(Pattern.of(step.term, step.bound))
        targets = _listed(["needed", *map(self._name, variables(step.term))])
        self._lines.append(f"if not ({' and '.join(conditions)}):")
        self._lines.append(f" {targets} = {pattern}({_listed([found, *map(self._name, step.bound)])})")
        if stops:
            self._lines.append(" if needed is not None: return False")
        elif rule is not None:
            self._lines.append(
                f" if needed is not None: {self._record(rule, step.position, found, 'needed')}"
            )

    def _predicate(self, use: Use, rule: int | None, stops: bool) -> None:
        outcome, arguments = self._outcome(use), _listed(list(map(self._name, use.inherited)))
        if use.position in self._layout.outcomes:
            self._lines.append(
                f"{outcome} = affixes[{self._layout.outcomes[use.position] - self._layout.height}]"
            )
        else:
            predicate = self._grammar.predicates[use.symbol]
            function = self._constant(predicate.function, ("predicate", use.symbol))
            place = "" if predicate.about is None else self._place(predicate.about)
            self._lines.append(f"{outcome} = {function}(host, {place}{arguments})")
        recovery = [f"{self._name(name)} = ANY" for name in (*use.derived, *use.blamed)]
        if stops:
            recovery = ["return False"]
        elif rule is not None:
            recovery.insert(0, self._record(rule, use.position, f"({arguments})", "None"))
        if recovery:
            self._lines.append(f"if {outcome} is None: {'; '.join(recovery)}")
        if use.derived:
            self._lines.append(f"else: {_listed(list(map(self._name, use.derived)))} = {outcome}")

    def _record(self, rule: int, position: int, found: str, needed: str) -> str:
        fields = f"{self._constant(rule)}, {position}, {self._span(position)}, {found}, {needed}"
        return f"failures.append(Failure({fields}))"

    def _place(self, symbol: int) -> str:
        position = list(self._layout.frames)[symbol] if symbol >= 0 else -1
        return f"{self._frame(0)}[1], {self._span(position)}, "

    def _span(self, position: int) -> str:
        """That of the child at this position, or else of the rule."""
        if position not in self._layout.frames:
            return f"{self._frame(0)}[1], index"
        following = self._layout.frames[position] + 1
        stop = f"{self._frame(following)}[1]" if following < self._frames else "index"
        return f"{self._start(position)}, {stop}"

    def _start(self, position: int) -> str:
        return f"{self._frame(self._layout.frames[position])}[1]"

    def _frame(self, symbol: int) -> str:
        depth = self._frames - 1 - symbol
        self._deepest = max(self._deepest, depth)
        return _frame_name(depth)

    def _name(self, variable: str) -> str:
        if variable in self._ground:
            return self._constant(self._ground[variable])
        return self._local(f"variable {variable}")

    def _outcome(self, use: Use) -> str:
        return self._local(f"outcome {use.position}")

    def _local(self, key: str) -> str:
        return self._names.setdefault(key, f"v{len(self._names)}")

    def _constant(self, value: Any, key: Hashable = None) -> str:
        return self._constants.setdefault(key or value, (f"c{len(self._constants)}", value))[0]

    def _finish(self, result: str) -> Code:
        frames = [f"{_frame_name(depth + 1)} = {_frame_name(depth)}[2]" for depth in range(self._deepest)]
        source = "\n".join(f"  {line}" for line in (*frames, *self._lines, f"return {result}"))
        return Code(source, tuple(self._constants), tuple(value for _, value in self._constants.values()))


def _frame_name(depth: int) -> str:
    return f"f{depth}" if depth else "stack"


def _listed(names: list[str]) -> str:
    return " ".join(f"{name}," for name in names)
