"""Inferred types in words, and the messages about them."""

from collections import Counter
from collections.abc import Sequence
from string import ascii_uppercase

from kwls.analysis.model.problems import Place, Problem, Span
from kwls.analysis.solving.choices import Row
from kwls.analysis.solving.nodes import Node, value_with
from kwls.analysis.solving.unification import Clash
from kwls.grammar.terms import SHOWN_AS, show
from kwls.text.wording import either
from kwls_parsers.affix import ANY, Term, Value, Variable, affix

_MOST_PARTS = 100
_MOST_ROWS = 60
_USUAL = "expected {needed}, found {found}"


def describe(nodes: Sequence[Node], signature: Sequence[Node] = ()) -> list[str]:
    """An unknown that stands more than once among them gets a letter, or keeps the one of a `signature`."""
    uses: Counter[Value] = Counter()
    letters: dict[Value, str] = {}

    def name_of(value: Value) -> str | None:
        if not isinstance(value, Node):
            return None
        if uses[value] == 1 and value not in letters:
            return show(ANY)
        lap, place = divmod(len(letters), len(ascii_uppercase))
        return letters.setdefault(value, f"{ascii_uppercase[place]}{lap or ''}")

    def in_words(together: Sequence[Node]) -> list[str]:
        uses.clear()
        values = [_Sketch(uses).of_node(node) for node in together]
        return [show(value, name_of) for value in values]

    in_words(signature)
    return in_words(nodes)


class _Sketch:
    """As much of one type as can be shown, which also bounds the recursion. Free unknowns stay nodes."""

    def __init__(self, uses: Counter[Value]) -> None:
        self._uses = uses
        self._room = _MOST_PARTS

    def of_node(self, node: Node, around: tuple[Node, ...] = ()) -> Value:
        node = node.root()
        self._room -= 1
        if self._room < 0:
            return "..."
        if node in around:
            return "itself"
        if node.is_spoiled:
            return ANY
        around += (node,)
        if node.head:
            return value_with(node.head, [self.of_node(part, around) for part in node.args])
        if not node.choice:
            self._uses[node] += 1
            return node
        if node.choice.phrase:
            return affix(node.choice.phrase, *[self.of_node(part, around) for part in node.args])
        forms = [self._of_term(row[0], row, around) for row in node.choice.rows[:_MOST_ROWS]]
        return affix(SHOWN_AS + either(f"{{{place + 1}}}" for place in range(len(forms))), *forms)

    def _of_term(self, term: Term, row: Row, around: tuple[Node, ...]) -> Value:
        if isinstance(term, Variable):
            return self.of_node(around[-1].args[row.index(term) - 1], around) if term in row else ANY
        self._room -= bool(term.args)
        return affix(term.name, *[self._of_term(part, row, around) for part in term.args])


def mismatch(
    span: Span, number: int, needed: Node, found: Node, clash: Clash, message: str | None
) -> Problem:
    """`number` is that of the constraint that failed."""
    words = describe([needed, found])
    if clash.is_cyclic:
        message = f"the type would have to contain itself: {_USUAL}"
    pieces = (message or _USUAL).split("{needed}")
    text = words[0].join(piece.replace("{found}", words[1]) for piece in pieces)
    # A restriction can be behind a clash without being one of its sides.
    restricted = [root.giver for root in (needed.root(), found.root()) if root.choice]
    causes = [] if clash.is_cyclic else _causes(clash.givers, number) or _causes(restricted, number)
    # What the same statement says is in plain sight, so a place elsewhere tells more.
    elsewhere = [cause for cause in causes if cause[0].chunk is not span.chunk]
    return Problem(span.start, span.end, "type-mismatch", text, tuple(elsewhere or causes[:1]))


def _causes(givers: list[Node], number: int) -> list[tuple[Place, str]]:
    causes = []
    for giver in givers:
        origin = giver.origin
        if origin.place and (origin.is_signature or origin.number != number):
            subject = "this definition" if origin.is_signature else "this"
            causes.append((origin.place, f"{subject} makes it {describe([giver])[0]}"))
    return causes
