import re
from itertools import combinations
from xml.etree import ElementTree

import pytest

from kwls.generate.graph_drawing.figures import figures
from kwls.generate.graph_drawing.layout import LINE_HEIGHT, lay_out
from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.loader import load_grammar
from tests.textmate.samples import HOSTILE_GRAMMAR, HOSTILE_WORDS

SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize("name", bundled_grammars())
def test_every_vertex_and_keyword_is_drawn_in_a_place_of_its_own(kwls, tmp_path, name):
    result = kwls("explain", name, "--graph", "g.svg")
    assert (result.exit_code, result.stdout) == (0, "")
    picture = ElementTree.parse(tmp_path / "g.svg")
    language = load_grammar(bundled_grammars()[name], thorough=False).language
    assert len(picture.findall(f"{SVG}g/{SVG}circle")) == len(language.graph.vertices)
    drawn = {text.text for text in picture.findall(f"{SVG}g/{SVG}g[@class='keyword']/{SVG}text")}
    assert set(map(language.lexer.fold, drawn)) == {
        word for word in language.keywords if not word.startswith(" ")
    }
    for layout in map(lay_out, figures(language)):
        boxes = [(x, y, x, y) for x, y in layout.vertices] + [
            (*lane.label, lane.label.x + lane.width, lane.label.y + LINE_HEIGHT * len(lane.arrow.texts))
            for lane in layout.lanes
        ]
        for one, other in combinations(boxes, 2):
            assert one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1]


def test_dot(kwls, tmp_path):
    kwls(
        "explain",
        "a.kwg",
        "--graph",
        "g.dot",
        files={"a.kwg": "kwls 1\nlanguage a\nstatements s\n  (A | B) <s*> C"},
    )
    assert (tmp_path / "g.dot").read_text().partition('label="s";\n')[2].split("\n")[:6] == [
        "    v1_0 [shape=circle, style=filled];",
        '    v1_0 -> v1_1 [label="A\\nB", style=solid];',
        "    v1_1 [shape=circle];",
        '    v1_1 -> v1_1 [label="<s>", style=bold];',
        '    v1_1 -> v1_2 [label="C", style=solid];',
        "    v1_2 [shape=doublecircle];",
    ]


def test_a_long_statement_needs_no_deep_stack(kwls):
    grammar = "kwls 1\nlanguage a\nstatements s\n  " + " ".join(f"K{number}" for number in range(1500))
    assert kwls("explain", "a.kwg", "--graph", "g.svg", files={"a.kwg": grammar}).exit_code == 0


def test_users_text_stays_text(kwls, tmp_path):
    words = {word.replace("\x1b", r"\x1b") for word in HOSTILE_WORDS}
    kwls("explain", "a.kwg", "--graph", "g.svg", files={"a.kwg": HOSTILE_GRAMMAR})
    assert words <= {text.text for text in ElementTree.parse(tmp_path / "g.svg").iter(f"{SVG}text")}
    kwls("explain", "a.kwg", "--graph", "g.gv")
    labels = re.findall(r'\[label="((?:\\.|[^"\\])*)", style=\w+\];\n', (tmp_path / "g.gv").read_text())
    assert words <= {re.sub(r"\\(.)", r"\1", label).replace("&amp;", "&") for label in labels}


@pytest.mark.parametrize(
    ("grammar", "output", "message"),
    [("kw", "g.png", ".svg, .dot or .gv"), ("a.cfg", "g.svg", "no keyword graph")],
)
def test_what_cannot_be_drawn(kwls, tmp_path, grammar, output, message):
    result = kwls("explain", grammar, "--graph", output)
    assert (result.exit_code, message in result.stderr, list(tmp_path.iterdir())) == (2, True, [])
