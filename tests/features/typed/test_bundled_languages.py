"""What the editor shows in the bundled languages that have types."""

import re
from functools import cache
from pathlib import Path

import pytest

from kwls.grammar.bundled import bundled_grammars
from kwls.text.lines import apply_edits
from kwls.text.positions import Edit, Position, Range
from tests.robustness.editor import CAPABILITIES, ask, requests_at
from tests.server.clients import LocalClient, span

FIND = """\
program p;
function find(var at: char; function ok(c: char): Boolean): real; forward;
function find; begin find := 1 end;
procedure stop; begin end;
begin end.
"""
LIST = "HOW TO LIST rows FROM least:\n   IF rows[1] > least: PASS\n"


@cache
def client_for(suffix):
    name = {"abc": "abc", "pas": "pascal", "psc": "pseint"}[suffix]
    return LocalClient([bundled_grammars()[name]]).initialize(capabilities=CAPABILITIES)


@pytest.fixture
def answer(tmp_path):
    def answer(suffix, marked, method, **more):
        client, file = client_for(suffix), Path(tmp_path, f"a.{suffix}")
        *above, before = marked.partition("‸")[0].split("\n")
        client.open(file, marked.replace("‸", ""))
        client.settle()
        method = f"textDocument/{method}"
        found = ask(client, method, requests_at(file, len(above), len(before))[method] | more)
        client.close(file)
        return found

    return answer


@pytest.mark.parametrize(
    ("suffix", "text", "expected"),
    [
        ("abc", "HOW TO RETURN ‸twice a: RETURN 2 * a", "twice <number>: number"),
        ("abc", "HOW TO REPORT a ‸has b: REPORT b in a", "<a train of A> has <A>"),
        ("abc", "WRITE 7 ‸mod 2", "<number> mod <number>: number"),
        ("abc", LIST.replace("> least", "> ‸least"), "least: A"),
        ("abc", LIST.replace("IF rows", "IF ‸rows"), "rows: table from number to A"),
        ("abc", "HOW TO RETURN a or b:\n   PUT b IN ‸c\n   RETURN c", "c: A"),
        ("pas", FIND.replace("find;", "‸find;"), "find(var at: char, ok(c: char): Boolean): real"),
        ("pas", FIND.replace("stop", "‸stop"), "stop()"),
        ("pas", "program p(‸output); begin end.", "output: text"),
        (
            "psc",
            "Algoritmo a\n‸Si Falso\nFinSi\nFinAlgoritmo",
            "(Si | Sí) <condition: Lógico> [Entonces] [<then>... [SiNo <else>...]] FinSi",
        ),
    ],
)
def test_hover(answer, suffix, text, expected):
    lines = answer(suffix, text, "hover")["contents"]["value"].split("\n")
    assert next(each for each in lines if not each.startswith("```")) == expected


@pytest.mark.parametrize(
    ("suffix", "hinted"),
    [
        ("abc", "HOW TO RETURN twice a«: number»: RETURN 2 * a"),
        ("abc", "HOW TO GO:\n   PUT {} IN a«: list of number»\n   INSERT 1 IN a"),
        ("psc", "Funcion r«: Número» <- Doble(n«: Número»)\nr <- 2 * n\nFinFuncion"),
        ("psc", "Algoritmo a\nDefinir b Como Real; c«: Número» <- b\nd, e Son Reales\nFinAlgoritmo"),
    ],
)
def test_inlay_hints(answer, suffix, hinted):
    bare = re.sub("«.*?»", "", hinted)
    hints = answer(suffix, bare, "inlayHint", range=span(0, 0, end_line=9))
    places = (Position(each["position"]["line"], each["position"]["character"]) for each in hints)
    edits = [Edit(Range(at, at), f"«{each['label']}»") for at, each in zip(places, hints, strict=True)]
    assert apply_edits(bare, edits) == hinted


@pytest.mark.parametrize(("use", "expected"), [("item3 + 1", ["item1"]), ("lower item3", ["item2"])])
def test_a_fix_has_the_inferred_type(answer, use, expected):
    text = f'HOW TO GO:\n   PUT 1 IN item1\n   PUT "a" IN item2\n   WRITE ‸{use}'
    assert [each["title"] for each in answer("abc", text, "codeAction")] == [f"Write {n}" for n in expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Algoritmo a\n\tPara\n\nFuncion f", [(0, 1)]),
        ("Hacer\n\tSegun\n \"'Si\nMientras Que", [(0, 2), (1, 2)]),
    ],
)
def test_folds_do_not_cross_in_damaged_text(answer, text, expected):
    assert [(each["startLine"], each["endLine"]) for each in answer("psc", text, "foldingRange")] == expected
