"""Solves one unit, given the signatures that it uses."""

from collections.abc import Callable, Container, Hashable, Iterator

from kwls.analysis.model.constraints import Constraint, Definition, Equation, Instance, Restriction
from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Span
from kwls.analysis.solving.choices import choice_of
from kwls.analysis.solving.nodes import Exhausted, Graph, Node, Origin
from kwls.analysis.solving.signatures import MOST_PARTS, Signature, generalize, instantiate
from kwls.analysis.solving.unification import spoil, unify
from kwls.analysis.solving.units import Findings, Unit
from kwls.analysis.solving.wording import mismatch
from kwls_parsers.affix import Value

MOST_STEPS = 100_000
STEPS_PER_CONSTRAINT = 200


class Inference:
    """`own` has the keys for which this unit's definition counts. `run` fills in the results.

    After an `overrun` the problems are those found until then, and there are no signatures.
    """

    def __init__(
        self,
        unit: Unit,
        own: Container[Hashable],
        look_up: Callable[[Hashable], Signature | None],
        constraints: list[tuple[Chunk, Constraint]] | None = None,
    ) -> None:
        """`constraints` take the place of the unit's."""
        self._file = unit.file
        self._constraints = unit.constraints() if constraints is None else constraints
        self._look_up = look_up
        self._defined: dict[Hashable, list[Value]] = {}
        # A heading's name may be declared after the parameters that follow it.
        definitions = [(chunk.key, each) for chunk, each in self._constraints if isinstance(each, Definition)]
        for _, definition in sorted(definitions, key=lambda each: (each[0], each[1].start)):
            if definition.key in own:
                self._defined.setdefault(definition.key, []).extend(definition.values)
        self._shared: dict[Hashable, list[Node]] = {}
        self.graph = Graph(MOST_STEPS + STEPS_PER_CONSTRAINT * len(self._constraints))
        self.problems: Findings = {}
        self.signatures: dict[Hashable, Signature] = {}
        self.overrun: tuple[Span, str] | None = None

    def run(self) -> Iterator[int]:
        """Pauses after each constraint."""
        span = None
        try:
            for number, (chunk, constraint) in enumerate(self._constraints):
                if not isinstance(constraint, Definition):
                    span = Span(self._file, chunk, constraint.start, constraint.end)
                    self.graph.origin = Origin(number, span)
                    self._apply(constraint, span)
                yield 1
            span = None
            signatures = {key: generalize(self.graph, self._shared_copy(key)) for key in self._defined}
        except Exhausted:
            self.overrun = (span or self.heading(), "the types here take too much work to check any further")
            return
        if None in signatures.values():
            message = (
                f"the type of this has more than {MOST_PARTS:,} parts, so its uses are not fully checked"
            )
            self.overrun = (self.heading(next(key for key in signatures if not signatures[key])), message)
        else:
            self.signatures = {key: signature for key, signature in signatures.items() if signature}

    def first_defined(self) -> list[Value]:
        """The values of the unit's first signature, if it has any."""
        return next(iter(self._defined.values()), [])

    def heading(self, *keys: Hashable) -> Span:
        """The chunk that first defines one of `keys`, or else any signature."""
        chunk = next(
            chunk
            for chunk, constraint in self._constraints
            if isinstance(constraint, Definition) and constraint.key in (keys or self._defined)
        )
        end = len(chunk.text.rstrip())
        return Span(self._file, chunk, end - len(chunk.text.strip()), end)

    def _apply(self, constraint: Equation | Restriction | Instance, span: Span) -> None:
        graph = self.graph
        if isinstance(constraint, Equation):
            needed, found = graph.of_value(constraint.needed), graph.of_value(constraint.found)
            self._equate(needed, found, span, constraint.message)
        elif isinstance(constraint, Restriction):
            self._restrict(constraint, span)
        else:
            own = graph.origin
            graph.origin = Origin(own.number, constraint.declared, is_signature=True)
            copy = (self._fresh_copy if constraint.is_polymorphic else self._shared_copy)(constraint.key)
            graph.origin = own
            for needed, value in zip(copy, constraint.values, strict=False):
                if not self._equate(needed, graph.of_value(value), span, None):
                    return

    def _restrict(self, restriction: Restriction, span: Span) -> None:
        graph, choice = self.graph, choice_of(restriction.shapes)
        nodes = [graph.of_value(value) for value in restriction.values]
        head = nodes[0].root().head
        if head and not choice.phrase and (row := choice.by_head.get(head)):
            # A list of forms would not tell what is wrong if it is one of the other values.
            variables: dict[str, Node] = {}
            for term, node in zip(row, nodes, strict=True):
                if not self._equate(graph.of_term(term, variables), node, span, restriction.message):
                    return
        else:
            self._equate(graph.new(None, nodes[1:], choice), nodes[0], span, restriction.message)

    def _equate(self, needed: Node, found: Node, span: Span, message: str | None) -> bool:
        if clash := unify(self.graph, needed, found):
            problem = mismatch(span, self.graph.origin.number, needed, found, clash, message)
            self.problems[span.chunk] = (*self.problems.get(span.chunk, ()), problem)
            spoil([needed, found, *clash.involved])
        return not clash

    def _fresh_copy(self, key: Hashable) -> list[Node]:
        signature = self._look_up(key)
        return instantiate(self.graph, signature, to_use=True) if signature else []

    def _shared_copy(self, key: Hashable) -> list[Node]:
        if key not in self._shared:
            values = self._defined.get(key)
            self._shared[key] = (
                self._fresh_copy(key) if values is None else [*map(self.graph.of_value, values)]
            )
        return self._shared[key]
