"""Union-find unification with restrictions. As in Huet's algorithm, cycles are looked for afterwards."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from kwls.analysis.solving.choices import Choice, Head, first_form, meet
from kwls.analysis.solving.nodes import Exhausted, Graph, Node


class Clash(NamedTuple):
    """`givers` gave the first two parts that clash their forms. `involved` has all the parts that do."""

    givers: list[Node]
    involved: list[Node]
    is_cyclic: bool


def unify(graph: Graph, needed: Node, found: Node) -> Clash | None:
    """If it fails, or runs out of steps, the types stay as they were."""
    attempt = _Attempt(graph, needed, found)
    try:
        clash = attempt.run()
    except Exhausted:
        attempt.undo()
        raise
    if clash:
        attempt.undo()
    return clash


def spoil(nodes: Iterable[Node]) -> None:
    for root in map(Node.root, nodes):
        root.is_spoiled, root.head, root.choice, root.args = True, None, None, ()


class _Attempt:
    def __init__(self, graph: Graph, needed: Node, found: Node) -> None:
        self._graph = graph
        self._pending = deque([(needed, found)])
        self._before: dict[Node, tuple[Head | None, Choice | None, tuple[Node, ...], Node]] = {}
        self._clashing: list[Node] = []

    def run(self) -> Clash | None:
        cycles: list[Node] = []
        while True:
            # It goes on after a clash, to find all the parts that the same mistake makes wrong.
            while self._pending:
                self._graph.spend()
                needed, found = map(Node.root, self._pending.popleft())
                is_open = needed is not found and not needed.is_spoiled and not found.is_spoiled
                if is_open and not self._merge(needed, found):
                    self._clashing += (needed, found)
            if self._clashing:
                break
            if not (cycle := self._find_cycle()):
                return None
            cycles += cycle
            if not self._break_cycle(cycle):
                break
        roots = {node.root() for node in self._clashing + cycles}
        involved = [node for node in [*self._clashing, *self._before] if node.root() in roots]
        return Clash([node.giver for node in self._clashing[:2]], involved, bool(cycles))

    def undo(self) -> None:
        for node, fields in self._before.items():
            node.link = None
            node.head, node.choice, node.args, node.giver = fields

    def _save(self, node: Node) -> None:
        self._before.setdefault(node, (node.head, node.choice, node.args, node.giver))

    def _link(self, kept: Node, other: Node) -> Node:
        """The root that both get has the form or the restriction of `kept`."""
        self._save(kept)
        self._save(other)
        root, child = (kept, other) if kept.weight >= other.weight else (other, kept)
        child.link = root
        root.weight += child.weight
        root.holders += child.holders
        root.head, root.choice, root.args, root.giver = kept.head, kept.choice, kept.args, kept.giver
        return root

    def _merge(self, needed: Node, found: Node) -> bool:
        older, newer = needed, found
        if found.giver.origin.number < needed.giver.origin.number:
            older, newer = found, needed
        if needed.head and found.head:
            if needed.head != found.head:
                return False
            self._pending += zip(needed.args, found.args, strict=True)
            self._link(older, newer)
        elif needed.head or found.head:
            form, unknown = (needed, found) if needed.head else (found, needed)
            if unknown.choice and not self._pick_row(form, unknown):
                return False
            self._link(form, unknown)
        elif older.choice and newer.choice:
            columns = (older, *older.args, newer, *newer.args)
            self._graph.spend(len(columns))
            if not (meeting := meet(older.choice, newer.choice)):
                return False
            self._pending += ((columns[one], columns[other]) for one, other in meeting.forced)
            root = self._link(older, newer) if meeting.choice == older.choice else self._link(newer, older)
            self._narrow(root, meeting.choice, [columns[column] for column in meeting.kept[1:]])
        else:
            root = self._link(older, newer) if older.choice else self._link(newer, older)
            if root.choice:
                self._narrow(root, root.choice, root.args)
        return True

    def _pick_row(self, form: Node, unknown: Node) -> bool:
        assert form.head and unknown.choice
        if not (row := unknown.choice.by_head.get(form.head)):
            return False
        graph, variables = self._graph, dict[str, Node]()
        current, graph.origin = graph.origin, unknown.giver.origin
        terms = zip(first_form(row).args + row[1:], form.args + unknown.args, strict=True)
        self._pending += ((graph.of_term(term, variables), node) for term, node in terms)
        graph.origin = current
        return True

    def _narrow(self, root: Node, choice: Choice, args: Sequence[Node]) -> None:
        self._save(root)
        columns = (root, *args)
        if len(choice.rows) == 1:
            root.choice, root.args, variables = None, (), dict[str, Node]()
            terms = zip(choice.rows[0], columns, strict=True)
            self._pending += ((self._graph.of_term(term, variables), node) for term, node in terms)
        else:
            root.choice, root.args = choice, tuple(args)
            self._pending += ((columns[one], columns[other]) for one, other in choice.forced)

    def _find_cycle(self) -> list[Node]:
        """A new cycle passes through a node that has changed.

        Searching up and down by turns costs only the shorter way, so a type can be built from either end.
        """
        starts = [node for node in self._before if node.args and node.holders and not node.link]
        if not starts:
            return []
        # Holders may be out of date, so the way up can rule out a cycle but not confirm one.
        is_suspected = False
        upwards = _search(starts, attrgetter("holders"))
        for cycle in _search(starts, _contents):
            self._graph.spend()
            if cycle:
                return cycle
            if not is_suspected:
                if (above := next(upwards, [])) == []:
                    break
                is_suspected = above is not None
        return []

    def _break_cycle(self, cycle: list[Node]) -> bool:
        for node, following in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            columns = [column for column, arg in enumerate(node.args, 1) if arg.root() is following]
            if node.choice and (choice := node.choice.without_holders(columns)):
                self._narrow(node, choice, node.args)
                return True
        return False


def _contents(node: Node) -> Iterable[Node]:
    return [node.args[column - 1] for column in node.choice.inner] if node.choice else node.args


def _search(starts: list[Node], neighbours: Callable[[Node], Iterable[Node]]) -> Iterator[list[Node] | None]:
    """Gives None for each step, and a cycle if it finds one."""
    path: dict[Node, None] = {}
    finished: set[Node] = set()
    remaining = [iter(starts)]
    while remaining:
        yield None
        if (node := next(remaining[-1], None)) is None:
            remaining.pop()
            if path:
                finished.add(path.popitem()[0])
        elif (node := node.root()) in path:
            yield list(path)[list(path).index(node) :]
            return
        elif node not in finished:
            path[node] = None
            remaining.append(iter(neighbours(node)))
