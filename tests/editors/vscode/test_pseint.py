"""The extension for PSeInt, as a student meets it: with files in Latin-1."""

import pytest
from playwright.sync_api import expect

NAME = "jardín.psc"
PROGRAM = """\
Función área <- Círculo(radio)
\tárea <- PI * radio ^ 2
FinFunción

Algoritmo Jardín
\tEscribir "¿Qué tamaño tendrá?" // en metros, ¡no más!
\tLeer tamaño
\tSi tamaño > 0 Entonces
Escribir "Área: ", Círculo(tamaño), " m²", tamaño * "dos"
\tFinSi
FinAlgoritmo
""".replace("\n", "\r\n")


@pytest.fixture(scope="module")
def code(start, export):
    with start([export("pseint")], {NAME: PROGRAM.encode("latin-1")}) as code:
        yield code


def save(code):
    """Gives what is then on disk."""
    path = code.folder / NAME
    before = path.read_bytes()
    code.keyboard.press("Control+s")
    code.until(lambda: path.read_bytes() not in (before, b""))
    return path.read_bytes()


def test_accents_are_shown_coloured_and_counted(code):
    code.open(NAME)
    code.expect_language("pseint (pseint.kwg)")
    expect(code.status).to_contain_text("ISO 8859-1")
    expect(code.squiggles).to_have_count(1)
    assert code.colour("FinFunción") == code.colour("FinAlgoritmo")
    assert len({code.colour(each) for each in ("FinFunción", "área", "¿Qué", "¡no")}) == 4
    code.command("Go to Next Problem (Error, Warning, Info)")
    column = PROGRAM.splitlines()[8].index('"dos"') + 1
    expect(code.status).to_contain_text(f"Ln 9, Col {column}")
    expect(code.editor).to_contain_text("expected Número, found Texto")
    code.screenshot("pseint")
    code.keyboard.press("Escape")
    code.open(NAME, 9, 2)
    code.hover("Show values, one after another")
    code.keyboard.press("Escape")


def test_formatting_and_typing_change_no_other_byte(code):
    code.open(NAME)
    code.expect_errors(1)
    code.command("Format Document")
    expect(code.page.locator(".tab.active.dirty")).to_be_visible()
    formatted = PROGRAM.replace("\nEscribir", "\n\t\tEscribir")
    assert save(code) == formatted.encode("latin-1")

    code.open(NAME, 7)
    code.keyboard.press("End")
    offered = code.page.locator(".suggest-widget.visible .monaco-list-row.focused")
    code.keyboard.type("\nSi tam", delay=100)
    expect(offered).to_contain_text("tamaño")
    code.keyboard.press("Tab")
    code.keyboard.type(" > 9 Entonces", delay=100)
    expect(offered).to_contain_text("Entonces")
    # The word is complete, so Enter starts a line though it is still on offer.
    code.keyboard.press("Enter")
    expect(code.status).to_contain_text("Ln 9,")
    code.keyboard.type("año <- 1", delay=100)
    code.expect_errors(2)

    code.open(NAME, 8)
    code.keyboard.press("Home")
    code.hover("this Si is never closed; expected FinSi")
    code.screenshot("pseint-unclosed")
    code.keyboard.press("Escape")
    fix = code.page.locator(".action-widget .monaco-list-row", has_text="insert FinSi")
    code.insist(lambda: code.keyboard.press("Control+."), fix)
    code.keyboard.press("Enter")
    code.expect_errors(1)
    added = "Leer tamaño\r\n\tSi tamaño > 9 Entonces\r\n\t\taño <- 1\r\n\tFinSi"
    assert save(code) == formatted.replace("Leer tamaño", added).encode("latin-1")
