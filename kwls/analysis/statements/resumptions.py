"""The places at which a statement in free form could go on after a mistake, and how unlikely each is."""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import literal_text
from kwls.grammar.places import Terminals
from kwls.grammar.statements import Hole
from kwls_parsers.keywords import Arc, Keyword, Statement, Vertex

LEFT_OUT = 3
LEFT_OUT_BRACE = 6
_BEGUN_AGAIN = 5
_MOST_ENTERED = 2
_DEAREST = 18


class Resumption(NamedTuple):
    """Enter some statements, each given by the target of its arc and its source, and go on at `vertex`."""

    cost: int
    entered: tuple[tuple[Vertex, Vertex], ...]
    vertex: Vertex
    keyword: str = ""
    """The one that is left out just before the vertex, if any."""


class Resumptions:
    """`braces` are the keywords that open or close a list of statements, such as `begin` and `}`."""

    def __init__(self, language: Language) -> None:
        self._sources = language.graph.sources
        self.braces = _braces(language)
        self._all: dict[Vertex, list[Resumption]] = {}
        self._fitting: dict[tuple[Vertex, Terminals], list[Resumption]] = {}

    def for_token(self, start: Vertex, token: Terminals) -> list[Resumption]:
        """Those from `start` that have an arc for the token, the cheapest first."""
        if (start, token) not in self._fitting:
            self._fitting[start, token] = [each for each in self._from(start) if _takes(each.vertex, token)]
        return self._fitting[start, token]

    def cost_of_finishing(self, start: Vertex) -> int:
        costs = (each.cost for each in self._from(start) if each.vertex.completed and not each.entered)
        return next(costs, _DEAREST)

    def _from(self, start: Vertex) -> list[Resumption]:
        if start in self._all:
            return self._all[start]
        order = count()
        found: dict[tuple[object, Vertex], Resumption] = {}
        queue = [(0, next(order), Resumption(0, (), start))]
        if source := self._sources.get(start.type):
            # It may have been taken for the wrong statement, or have gone too far.
            again = [self._past(arc, _BEGUN_AGAIN, ()) for arc in source.arcs]
            # It may also be there twice. But a second one must not share the scope of the first.
            if not any(vertex.mark and vertex.mark.opens_scope for vertex in source.onward()):
                again.append(Resumption(_BEGUN_AGAIN, (), source))
            queue = sorted([*queue, *((each.cost, next(order), each) for each in again)])
        while queue:
            cost, entered, vertex, _ = here = heappop(queue)[2]
            if cost > _DEAREST or found.setdefault((entered, vertex), here) is not here:
                continue
            onward = [self._past(arc, cost, entered) for arc in vertex.arcs]
            for type, target in vertex.statements.items() if len(entered) < _MOST_ENTERED else ():
                if source := self._sources.get(type):
                    inside = (*entered, (target, source))
                    onward += [self._past(arc, cost, inside) for arc in source.arcs]
            for each in onward:
                heappush(queue, (each.cost, next(order), each))
        self._all[start] = [*found.values()]
        return self._all[start]

    def _past(self, arc: Arc, cost: int, entered: tuple[tuple[Vertex, Vertex], ...]) -> Resumption:
        word = arc.label.word if isinstance(arc.label, Keyword) else ""
        return Resumption(
            cost + (LEFT_OUT_BRACE if word in self.braces else LEFT_OUT), entered, arc.target, word
        )


def _takes(vertex: Vertex, token: Terminals) -> bool:
    if any(word in vertex.keywords or word in vertex.starts for word in map(literal_text, token)):
        return True
    arcs = (
        arc for each in (vertex, *(source for _, source in vertex.unannounced)) for arc, _ in each.expressions
    )
    return any(isinstance(arc.kind, Hole) and not token.isdisjoint(arc.kind.first) for arc in arcs)


def _braces(language: Language) -> frozenset[str]:
    """The keywords that lead into and out of a repetition of statements which can't end its own statement."""
    onward = {vertex: set(vertex.onward()) for vertex in language.graph.vertices}
    words: set[str] = set()
    for vertex, reached in onward.items():
        if not any(isinstance(arc.label, Statement) and vertex in onward[arc.target] for arc in vertex.arcs):
            continue
        cycle = [each for each in reached if vertex in onward[each]]
        if any(each.completed for each in cycle):
            continue
        words.update(word for each in cycle for word, to in each.keywords.items() if vertex not in onward[to])
        words.update(
            word
            for before, leads_to in onward.items()
            if vertex in leads_to and before not in reached
            for word, to in before.keywords.items()
            if not set(to.statements.values()).isdisjoint(cycle)
        )
    return frozenset(word for word in words if not _is_also_a_separator(language, word, onward))


def _is_also_a_separator(language: Language, word: str, onward: dict[Vertex, set[Vertex]]) -> bool:
    targets = ((vertex, vertex.keywords.get(word)) for vertex in language.graph.vertices)
    return any(target and target.statements and vertex in onward[target] for vertex, target in targets)
