"""The keyword graph in the notation of Graphviz."""

from kwls.generate.graph_drawing.figures import figures
from kwls.generate.manual.labels import Kind
from kwls.generate.manual.text import printable
from kwls.grammar.language import Language

_STYLES = {Kind.KEYWORD: "solid", Kind.STATEMENT: "bold", Kind.LAYOUT: "dotted"}


def graph_dot(language: Language) -> str:
    lines = [
        f"digraph {_quoted(language.name)} {{",
        '  graph [rankdir=LR, fontname="monospace", labeljust=l];',
        '  node [shape=circle, label="", width=0.15];',
        '  edge [fontname="monospace"];',
    ]
    for place, figure in enumerate(figures(language)):
        lines += [f"  subgraph cluster_{place} {{", f"    label={_quoted(figure.title)};"]
        for number, arrows in enumerate(figure.arrows):
            shape = "doublecircle" if number in figure.final else "circle"
            lines.append(f"    v{place}_{number} [shape={shape}{', style=filled' * (number == 0)}];")
            for target, kind, texts in arrows:
                label = _quoted(*(text if kind is Kind.KEYWORD else f"<{text}>" for text in texts))
                ends = f"v{place}_{number} -> v{place}_{target}"
                lines.append(f"    {ends} [label={label}, style={_STYLES.get(kind, 'dashed')}];")
        lines.append("  }")
    return "\n".join([*lines, "}", ""])


def _quoted(*lines: str) -> str:
    """Escapes & too, because Graphviz reads HTML entities in a label."""
    escaped = (
        printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines
    )
    return '"' + "\\n".join(escaped) + '"'
