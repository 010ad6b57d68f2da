"""The extension for PSeInt, as a student meets it: with files in Latin-1."""

import pytest
from playwright.sync_api import expect

PROGRAM = """\
Función área <- Círculo(radio)
\tárea <- PI * radio ^ 2
FinFunción

Algoritmo Jardín
\tDefinir tamaño Como Real
\tEscribir "¿Qué tamaño tendrá?" // en metros, ¡no más!
\tLeer tamaño
\tSi tamaño > 0 Entonces
Escribir "Área: ", Círculo(tamaño), " m²", tamaño * "dos"
\tFinSi
FinAlgoritmo
""".replace("\n", "\r\n")


@pytest.fixture(scope="module")
def code(start, export):
    with start([export("pseint")], {"jardín.psc": PROGRAM.encode("latin-1")}) as code:
        yield code


def test_look(code):
    code.open("jardín.psc", 10, 55)
    expect(code.squiggles).to_have_count(1)
    code.hover("expected a number")
    code.screenshot("p1")
    code.open("jardín.psc", 10, 22)
    code.command("Show or Focus Hover"); code.page.wait_for_timeout(2000)
    code.screenshot("p2")
    code.open("jardín.psc", 8, 13)
    code.keyboard.press("Enter")
    code.keyboard.type("Mie", delay=200)
    code.page.wait_for_timeout(2000)
    code.screenshot("p3")
    code.keyboard.press("Tab")
    code.keyboard.type("tam", delay=200)
    code.page.wait_for_timeout(2000)
    code.screenshot("p4")
    code.keyboard.press("Tab")
    code.keyboard.type(" > Subcadena(", delay=100)
    code.page.wait_for_timeout(2000)
    code.screenshot("p5")
    code.command("Revert File")
    code.command("Format Document")
    code.page.wait_for_timeout(2000)
    code.keyboard.press("Control+s")
    code.page.wait_for_timeout(2000)
    print((code.folder / "jardín.psc").read_bytes())
    code.open("jardín.psc", 8, 13)
    code.keyboard.type(
        "\nPara i <- 1 Hasta 3 Hacer\nEscribir i\nFinPara\nSi tamaño > 1 Entonces\nx <- 1\nSiNo\nx <- 2\n",
        delay=100,
    )
    code.page.wait_for_timeout(2000)
    code.screenshot("p6")
