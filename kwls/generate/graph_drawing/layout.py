"""Where the vertices and arrows of a figure go.

A keyword graph is nearly a tree, so it is laid out as one, from left to right. Each arrow has a
horizontal lane to itself and turns only in the gutters between columns, so no line crosses a label.
"""

from itertools import accumulate
from typing import NamedTuple

from kwls.generate.graph_drawing.figures import Arrow, Figure
from kwls.generate.manual.text import display_width

LINE_HEIGHT = 20
GUTTER = 30
LOOP_ROOM = 12
"""The space under a label for an arrow that loops back."""
_CHARACTER_WIDTH = 8.5
_PADDING = 16
_GAP = 12


class Point(NamedTuple):
    x: float
    y: float


class Lane(NamedTuple):
    """An arrow in its place. `label` is where its first line of text starts, and `width` is the label's."""

    arrow: Arrow
    start: Point
    label: Point
    width: float
    end: Point
    loops_back: bool


class Layout(NamedTuple):
    vertices: list[Point]
    lanes: list[Lane]
    size: Point


def label_width(arrow: Arrow) -> float:
    return max(map(display_width, arrow.texts)) * _CHARACTER_WIDTH + _PADDING


def lay_out(figure: Figure) -> Layout:
    vertex_ys, placed, postorder, height = _place_vertically(figure)
    # In this order every arrow leads to a later vertex, unless it loops back.
    order = {vertex: rank for rank, vertex in enumerate(reversed(postorder))}
    column_of = dict.fromkeys(order, 0)
    for vertex in order:
        for arrow in figure.arrows[vertex]:
            if order[arrow.target] > order[vertex]:
                column_of[arrow.target] = max(column_of[arrow.target], column_of[vertex] + 1)
    column_widths = [0.0] * (max(column_of.values()) + 1)
    for vertex, arrow, _ in placed:
        column_widths[column_of[vertex]] = max(
            column_widths[column_of[vertex]], label_width(arrow) + 2 * GUTTER + _GAP
        )
    column_xs = [0.0, *accumulate(column_widths)]
    points = [Point(column_xs[column_of[vertex]], vertex_ys[vertex]) for vertex in range(len(figure.arrows))]
    lanes = [
        Lane(
            arrow,
            points[vertex],
            Point(points[vertex].x + GUTTER, y),
            label_width(arrow),
            points[arrow.target],
            order[arrow.target] <= order[vertex],
        )
        for vertex, arrow, y in placed
    ]
    return Layout(points, lanes, Point(column_xs[-1], height))


def _place_vertically(
    figure: Figure,
) -> tuple[dict[int, float], list[tuple[int, Arrow, float]], list[int], float]:
    """Walks depth first. A vertex's first arrow goes straight on, and each other goes below all so far.

    Gives the y of each vertex, each arrow with its source and y, the vertices in postorder, and the height.
    """
    vertex_ys = {0: 0.0}
    placed: list[tuple[int, Arrow, float]] = []
    postorder: list[int] = []
    bottom = 0.0
    path = {0: enumerate(_loops_last(figure, 0))}
    while path:
        vertex = next(reversed(path))
        place, arrow = next(path[vertex], (0, None))
        if arrow is None:
            postorder.append(path.popitem()[0])
            continue
        y = bottom + LINE_HEIGHT + _GAP if place else vertex_ys[vertex]
        placed.append((vertex, arrow, y))
        bottom = max(bottom, y + LINE_HEIGHT * (len(arrow.texts) - 1) + LOOP_ROOM * (arrow.target in path))
        if arrow.target not in vertex_ys:
            vertex_ys[arrow.target] = y
            path[arrow.target] = enumerate(_loops_last(figure, arrow.target))
    return vertex_ys, placed, postorder, bottom


def _loops_last(figure: Figure, vertex: int) -> list[Arrow]:
    return sorted(figure.arrows[vertex], key=lambda arrow: arrow.target == vertex)
