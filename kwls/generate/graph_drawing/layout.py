"""Where the vertices and arrows of a figure go.

A keyword graph is nearly a tree, so it is laid out as one, from left to right. Each arrow has a lane to
itself and turns only in the gutters between columns. So no line crosses a label.
"""

from itertools import accumulate
from typing import NamedTuple

from kwls.generate.graph_drawing.figures import Arrow, Figure
from kwls.generate.manual.text import columns

LINE_HEIGHT = 20
GUTTER = 30
RETURN_ROOM = 12
_CHARACTER_WIDTH = 8.5
_PADDING = 16
_GAP = 12


class Point(NamedTuple):
    x: float
    y: float


class Lane(NamedTuple):
    """`label` is the left end of its first line. One that `returns` leads to where it has been before."""

    arrow: Arrow
    start: Point
    label: Point
    width: float
    end: Point
    returns: bool


class Layout(NamedTuple):
    vertices: list[Point]
    lanes: list[Lane]
    size: Point


def label_width(arrow: Arrow) -> float:
    return max(map(columns, arrow.texts)) * _CHARACTER_WIDTH + _PADDING


def lay_out(figure: Figure) -> Layout:
    heights, placed, finished, height = _search(figure)
    order = {vertex: rank for rank, vertex in enumerate(reversed(finished))}
    depths = dict.fromkeys(order, 0)
    for vertex in order:
        for arrow in figure.arrows[vertex]:
            if order[arrow.target] > order[vertex]:
                depths[arrow.target] = max(depths[arrow.target], depths[vertex] + 1)
    widths = [0.0] * (max(depths.values()) + 1)
    for vertex, arrow, _ in placed:
        widths[depths[vertex]] = max(widths[depths[vertex]], label_width(arrow) + 2 * GUTTER + _GAP)
    lefts = [0.0, *accumulate(widths)]
    points = [Point(lefts[depths[vertex]], heights[vertex]) for vertex in range(len(figure.arrows))]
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
    return Layout(points, lanes, Point(lefts[-1], height))


def _search(figure: Figure) -> tuple[dict[int, float], list[tuple[int, Arrow, float]], list[int], float]:
    """Depth first. Gives the y of each vertex and arrow, the vertices as they were left, and the bottom."""
    heights = {0: 0.0}
    placed: list[tuple[int, Arrow, float]] = []
    finished: list[int] = []
    bottom = 0.0
    path = {0: enumerate(_loops_last(figure, 0))}
    while path:
        vertex = next(reversed(path))
        place, arrow = next(path[vertex], (0, None))
        if arrow is None:
            finished.append(path.popitem()[0])
            continue
        y = bottom + LINE_HEIGHT + _GAP if place else heights[vertex]
        placed.append((vertex, arrow, y))
        bottom = max(bottom, y + LINE_HEIGHT * (len(arrow.texts) - 1) + RETURN_ROOM * (arrow.target in path))
        if arrow.target not in heights:
            heights[arrow.target] = y
            path[arrow.target] = enumerate(_loops_last(figure, arrow.target))
    return heights, placed, finished, bottom


def _loops_last(figure: Figure, vertex: int) -> list[Arrow]:
    return sorted(figure.arrows[vertex], key=lambda arrow: arrow.target == vertex)
