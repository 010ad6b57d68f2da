"""The keyword graph as it is drawn: a figure for each statement type."""

from typing import NamedTuple

from kwls.generate.manual.labels import Kind, Label, leaf_labels, without_included
from kwls.grammar.language import Language
from kwls_parsers.keywords import Vertex


class Arrow(NamedTuple):
    """All the arcs of one kind between two vertices, drawn as one arrow with a line of text for each."""

    target: int
    kind: Kind
    texts: tuple[str, ...]


class Figure(NamedTuple):
    """`arrows[n]` leave vertex n. A statement starts at vertex 0, and may end at the `final` ones."""

    title: str
    arrows: list[list[Arrow]]
    final: frozenset[int]


def figures(language: Language) -> list[Figure]:
    titles = {rule.program: f"a program in {' '.join(rule.globs)}" for rule in language.files}
    titles[language.program] = "a program"
    found = []
    for name, source in language.graph.sources.items():
        numbers = {vertex: number for number, vertex in enumerate(source.onward())}
        final = frozenset(number for vertex, number in numbers.items() if vertex.completed)
        included = language.types[name].members()[1:] if name in language.types else []
        title = titles.get(name, name) + (f" (or any {', '.join(included)})" if included else "")
        found.append(Figure(title, [_arrows(language, vertex, numbers) for vertex in numbers], final))
    return sorted(found, key=lambda figure: figure.title not in titles.values())


def _arrows(language: Language, vertex: Vertex, numbers: dict[Vertex, int]) -> list[Arrow]:
    groups: dict[tuple[int, Kind], list[Label]] = {}
    for arc in vertex.arcs:
        for label in leaf_labels(language, arc.label):
            groups.setdefault((numbers[arc.target], label.kind), []).append(label)
    arrows = []
    for (target, kind), labels in groups.items():
        types = tuple(each.symbol for each in labels if each.symbol and kind is Kind.STATEMENT)
        included = set(types).difference(without_included(language, types))
        arrows.append(Arrow(target, kind, tuple(each.text for each in labels if each.symbol not in included)))
    return arrows
