"""Solves a group in rounds, from no signatures for its members until they are stable."""

from collections.abc import Hashable, Iterator, Mapping
from heapq import heappop, heappush

from kwls.analysis.model.problems import Problem, Span
from kwls.analysis.solving.inference import Inference
from kwls.analysis.solving.nodes import parts_first
from kwls.analysis.solving.signatures import Signature
from kwls.analysis.solving.units import Findings, Unit, precedence

MOST_CHANGES = 50
"""Of one unit's signatures, and one more for each value in them. A large group may take many more rounds."""


class Rounds:
    """`run` fills in the results. It changes nothing else, so it can be dropped halfway."""

    def __init__(
        self,
        members: list[Unit],
        callees: Mapping[Unit, Mapping[Unit, None]],
        owners: Mapping[Hashable, Unit],
        outside: Mapping[Hashable, Signature],
    ) -> None:
        inside = set(members)
        first = min(members, key=precedence)
        self._order = list(parts_first(first, lambda unit: filter(inside.__contains__, callees[unit]), set()))
        self._outside = outside
        self._own = {unit: {key for key in unit.defines if owners[key] is unit} for unit in self._order}
        self.signatures: dict[Hashable, Signature | None] = {
            key: None for unit in self._order for key in unit.defines if key in self._own[unit]
        }
        self._readers: dict[Hashable, list[int]] = {}
        for place, unit in enumerate(self._order):
            for key, is_polymorphic in unit.uses.items():
                if is_polymorphic or key not in self._own[unit]:
                    self._readers.setdefault(key, []).append(place)
        self._history: dict[Unit, list[dict[Hashable, Signature]]] = {unit: [{}] for unit in members}
        self._given_up: set[Unit] = set()
        self._cleared: set[Unit] = set()
        self._pinned: set[Unit] = set()
        self.problems: dict[Unit, Findings] = {}
        self.overruns: dict[Unit, Findings] = {}
        self.solved = 0

    def run(self) -> Iterator[int]:
        """A round solves those whose callees changed. Rounds go to and fro, so news travels both ways."""
        queue = [(0, place, place) for place in range(len(self._order))]
        waiting = set(range(len(self._order)))
        while queue:
            number, turn, place = heappop(queue)
            waiting.remove(place)
            unit = self._order[place]
            if unit in self._pinned:
                continue
            inference = Inference(unit, self._own[unit], self._look_up)
            yield from inference.run()
            self.solved += 1
            for key in self._take(unit, inference):
                for reader in self._readers.get(key, ()):
                    if reader not in waiting:
                        waiting.add(reader)
                        its_turn = -reader if number % 2 else reader
                        heappush(
                            queue,
                            (number, its_turn, reader)
                            if its_turn > turn
                            else (number + 1, -its_turn, reader),
                        )

    def _look_up(self, key: Hashable) -> Signature | None:
        return self.signatures[key] if key in self.signatures else self._outside.get(key)

    def _take(self, unit: Unit, inference: Inference) -> list[Hashable]:
        """Gives the keys whose signatures have changed."""
        if self.problems.get(unit) and not inference.problems:
            self._cleared.add(unit)
        self.problems[unit] = inference.problems
        history, new, overrun = self._history[unit], inference.signatures, inference.overrun
        if unit in self._given_up or (new == history[-1] and not overrun):
            return []
        if len(history) > MOST_CHANGES + sum(len(each.values) for each in new.values()) and not overrun:
            overrun = (
                inference.heading(),
                "the type of this never settles, so its uses are not fully checked",
            )
        if overrun:
            # An early signature demands no more than a later one, and is still small.
            new = history[:3][-1]
            self._give_up(unit, *overrun)
        if inference.problems and (overrun or new in history or unit in self._cleared):
            # A mismatch loosens the signature, which may hide the mismatch in the next round, and so on
            # for ever. So a unit that comes back to one stays as it is.
            self._pinned.add(unit)
        history.append(new)
        changed = [key for key in {**history[-2], **new} if self.signatures[key] != new.get(key)]
        self.signatures.update((key, new.get(key)) for key in changed)
        return changed

    def _give_up(self, unit: Unit, span: Span, message: str) -> None:
        if not self._given_up:
            self.overruns[unit] = {span.chunk: (Problem(span.start, span.end, "limit-exceeded", message),)}
        self._given_up.add(unit)
