"""Matching in full, for when the quick tests of generated code meet ANY or a mismatch."""

from attrs import frozen

from kwls_parsers.affix.grammar import Form, Term, subterms, variables
from kwls_parsers.affix.values import ANY, Affix, Value, affix, unify


@frozen
class Pattern:
    """A term, flat and without its variables' names: each node is a form's name and arity, or a variable."""

    nodes: tuple[tuple[str, int] | int, ...]
    size: int
    bound: tuple[int, ...]

    @classmethod
    def of(cls, term: Term, bound: tuple[str, ...]) -> "Pattern":
        numbers = {name: number for number, name in enumerate(variables(term))}
        nodes = tuple(
            (part.name, len(part.args)) if isinstance(part, Form) else numbers[part.name]
            for part in subterms(term)
        )
        return cls(nodes, len(numbers), tuple(numbers[name] for name in bound))

    def __call__(self, found: Value, *known: Value) -> tuple[Value | None, ...]:
        """What was needed, or None if `found` matches; and then the new value of every variable."""
        values: list[Value] = [ANY] * self.size
        for number, value in zip(self.bound, known, strict=True):
            values[number] = value
        needed = self._instantiate(values)
        both = unify(found, needed)
        if both is not None and self._bind(both, values):
            return (None, *values)
        # Where a variable stands twice in the pattern, its first value says what the second had to be.
        return (needed if both is None else self._instantiate(values), *[ANY] * self.size)

    def _instantiate(self, values: list[Value]) -> Value:
        built: list[Value] = []
        for node in reversed(self.nodes):
            if isinstance(node, int):
                built.append(values[node])
            else:
                built.append(affix(node[0], *[built.pop() for _ in range(node[1])]))
        return built[0]

    def _bind(self, instance: Value, values: list[Value]) -> bool:
        pending = [instance]
        for node in self.nodes:
            part = pending.pop()
            if isinstance(node, tuple):
                assert isinstance(part, Affix)
                pending += reversed(part.args)
            elif (both := unify(values[node], part)) is None:
                return False
            else:
                values[node] = both
        return True
