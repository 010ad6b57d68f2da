"""The keyword graph as an SVG file, drawn without Graphviz."""

from collections.abc import Iterator

from kwls.generate.graph_drawing.figures import Arrow, Figure, figures
from kwls.generate.graph_drawing.layout import (
    GUTTER,
    LINE_HEIGHT,
    LOOP_ROOM,
    Lane,
    Layout,
    Point,
    label_width,
    lay_out,
)
from kwls.generate.manual.elements import Html, element, style
from kwls.generate.manual.labels import Kind
from kwls.generate.manual.text import display_width
from kwls.grammar.language import Language

_MARGIN = 36
_TITLE_ROOM = 34
_TITLE_CHARACTER_WIDTH = 10
_RADIUS = 6
_STYLE = Html(
    """<style>
svg { background: var(--page); }
svg text.title { font-size: 16px; font-weight: bold; text-anchor: start; }
svg path.head { fill: var(--track); stroke: none; }
circle { fill: var(--page); stroke: var(--ink); stroke-width: 1.5; }
circle.final { fill: var(--ink); }
</style>
"""
)


def graph_svg(language: Language) -> str:
    parts = list(_legend())
    width, top = 760.0, 2.0 * _MARGIN + _TITLE_ROOM
    for figure in figures(language):
        layout = lay_out(figure)
        title = element("text", figure.title, class_="title", x=str(-_RADIUS), y=str(8 - _TITLE_ROOM))
        parts.append(
            element("g", title, *_figure(figure, layout), transform=f"translate({_MARGIN} {top:.10g})")
        )
        width = max(width, layout.size.x, display_width(figure.title) * _TITLE_CHARACTER_WIDTH)
        top += layout.size.y + _MARGIN + _TITLE_ROOM
    size = {"width": f"{width + 2 * _MARGIN:.10g}", "height": f"{top - _TITLE_ROOM:.10g}"}
    return element(
        "svg",
        element("title", f"The keyword graph of {language.name}"),
        style("colours.css"),
        _STYLE,
        *parts,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {size['width']} {size['height']}",
        **size,
    )


def _legend() -> Iterator[Html]:
    x = float(_MARGIN - _RADIUS)
    for kind in Kind:
        sample = Arrow(0, kind, (kind.value,))
        yield _label(sample, Point(x, _MARGIN - 8))
        x += label_width(sample) + 10
    yield _vertex(Point(x + 20, _MARGIN - 8), is_final=True)
    yield element("text", "may end here", x=f"{x + 86:.10g}", y=str(_MARGIN - 3))


def _figure(figure: Figure, layout: Layout) -> Iterator[Html]:
    yield from (element("path", d=_track(lane)) for lane in layout.lanes)
    for x, y in dict.fromkeys(lane.end for lane in layout.lanes):
        yield element("path", class_="head", d=f"M{x - _RADIUS:.10g} {y:.10g}l-8 -4v8z")
    yield from (_label(lane.arrow, lane.label) for lane in layout.lanes)
    yield from (_vertex(point, number in figure.final) for number, point in enumerate(layout.vertices))


def _vertex(point: Point, is_final: bool) -> Html:
    place = {"cx": f"{point.x:.10g}", "cy": f"{point.y:.10g}", "r": str(_RADIUS)}
    return element("circle", **place, **({"class_": "final"} if is_final else {}))


def _track(lane: Lane) -> str:
    """An arrow's line as an SVG path: down to its lane, through its label, then over to its target."""
    start, label, end = lane.start, lane.label, lane.end
    track = f"M{start.x:.10g} {start.y:.10g}"
    if label.y != start.y:
        track += f"V{label.y - 8:.10g}q0 8 8 8"
    gutter, y = end.x - GUTTER + 8, label.y
    if lane.loops_back:
        y += LINE_HEIGHT * (len(lane.arrow.texts) - 0.5) + LOOP_ROOM - 2
        track += f"H{label.x + lane.width + 2:.10g}q8 0 8 8V{y - 8:.10g}q0 8 -8 8H{gutter + 8:.10g}"
    elif y != end.y:
        track += f"H{gutter - 8:.10g}"
    if y != end.y:
        turn = 8 if end.y > y else -8
        track += (
            f"Q{gutter:.10g} {y:.10g} {gutter:.10g} {y + turn:.10g}V{end.y - turn:.10g}q0 {turn} 8 {turn}"
        )
    return f"{track}H{end.x - _RADIUS:.10g}"


def _label(arrow: Arrow, left: Point) -> Html:
    width = label_width(arrow)
    box = element(
        "rect",
        x=f"{left.x:.10g}",
        y=f"{left.y - LINE_HEIGHT / 2 - 1:.10g}",
        width=f"{width:.10g}",
        height=str(LINE_HEIGHT * len(arrow.texts) + 2),
        rx="0" if arrow.kind in (Kind.EXPRESSION, Kind.STATEMENT) else "10",
    )
    texts = (
        element("text", text, x=f"{left.x + width / 2:.10g}", y=f"{left.y + LINE_HEIGHT * place + 5:.10g}")
        for place, text in enumerate(arrow.texts)
    )
    return element("g", box, *texts, class_=arrow.kind.value)
