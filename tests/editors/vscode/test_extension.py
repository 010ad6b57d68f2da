"""The kwls extension. The tests share one window, and each has files of its own."""

import json
import os
import re
import signal

import pytest
from playwright.sync_api import expect

from tests.editors.vscode.samples import KWLS, SQUARE, TURTLE
from tests.editors.vscode.workbench import write

GARDEN = """# Statements that the greenhouse controller provides.
EXTERN WATER <bed: text> FOR <minutes: number>
EXTERN DAILY <hour: number> <job: statement>

VAR dry IS boolean
PUT true IN dry

DAILY 6 BEGIN
  WATER "tomatoes" FOR 5
  WATER "basil" FOR dry
END
"""
TRAP = "open(__file__ + '.imported', 'w')\n"
FILES = {
    "typing.kw": "VAR n IS number\n",
    "snippet.kw": "",
    "clash.kw": "EXTERN WATER <bed: text> FOR <minutes: number>\n",
    "fix.kw": "WRTE 1\n",
    "garden.kw": GARDEN,
    "square.turtle": SQUARE,
    "others/build.cmd": "@echo off\n",
    "others/module.bas": 'Attribute VB_Name = "Module1"\n',
    "others/reel.abc": "X:1\nT:A reel\nK:D\n",
    "others/greet.abc": "HOW TO GREET:\n    PUT 1 ON n\n",
    **dict.fromkeys(["kwls/__init__.py", "click.py", "json.py", "sitecustomize.py"], TRAP),
}


@pytest.fixture(scope="module")
def window(start):
    with start([KWLS], FILES) as window:
        yield window


@pytest.fixture
def code(window):
    yield window
    window.keyboard.press("Escape")


def test_a_typed_mistake_gets_a_squiggle(code):
    code.open("typing.kw", 2)
    code.expect_language("kw (kw.kwg)")
    expect(code.squiggles).to_have_count(0)
    code.keyboard.type("PUT 1 ON n")
    expect(code.squiggles).to_have_count(1)
    code.open("typing.kw", 2, 8)
    code.hover("expected IN or an operator, found ON")
    code.screenshot("mistake")
    assert list(code.folder.rglob("*.imported")) == []


def test_a_declared_statement_completes_as_a_snippet(code):
    code.open("snippet.kw")
    code.keyboard.insert_text("EXTERN MOVE <steps: number> TOWARDS <angle: number>")
    code.keyboard.press("Escape")
    code.keyboard.press("Enter")
    code.keyboard.type("MO")
    offer = code.page.locator(".suggest-widget .monaco-list-row.focused", has_text="MOVE")
    code.insist(lambda: code.keyboard.press("Control+Space"), offer)
    code.screenshot("completion")
    code.keyboard.press("Enter")
    expect(code.text).to_contain_text("MOVE steps TOWARDS angle")
    code.keyboard.type("3")
    expect(code.page.locator(".suggest-widget.visible")).to_have_count(0)
    code.keyboard.press("Tab")
    code.keyboard.type("90")
    expect(code.text).to_contain_text(re.compile(r"MOVE\s.*3\sTOWARDS\s.*90$"))
    expect(code.squiggles).to_have_count(0)


def test_a_clash_shows_both_places(code):
    code.open("clash.kw", 2)
    code.keyboard.insert_text("EXTERN FOR <count: number> TIMES")
    expect(code.squiggles).to_have_count(1)
    code.open("clash.kw", 2, 9)
    expect(code.hover("keyword-clash")).to_contain_text("clash.kw(1, 26)")
    code.screenshot("clash")


def test_a_quick_fix_is_applied(code):
    code.open("fix.kw", 1, 2)
    expect(code.squiggles).to_have_count(1)
    fix = code.page.locator(".action-widget .monaco-list-row.focused", has_text="WRITE")
    code.insist(lambda: code.keyboard.press("Control+."), fix)
    code.screenshot("quick-fix")
    code.keyboard.press("Enter")
    expect(code.text).to_contain_text("WRITE")
    expect(code.squiggles).to_have_count(0)


def test_a_type_error_in_a_declared_statement(code):
    code.open("garden.kw", 10, 22)
    expect(code.squiggles).to_have_count(1)
    code.hover("type-mismatch")
    code.screenshot("garden")


def test_a_new_grammar_lights_up_its_files_and_rechecks_them(code):
    code.open("square.turtle")
    code.expect_language("Plain Text")
    write(code.folder, {"turtle.kwg": TURTLE})
    code.expect_language("turtle (turtle.kwg)")
    expect(code.squiggles).to_have_count(1)
    code.until(lambda: len({code.colour(word) for word in ("square", "FORWARD", "100")}) == 3)
    code.open("square.turtle", 3)
    code.keyboard.press("Control+/")
    expect(code.text).to_contain_text("; FORWARD")
    code.keyboard.press("Control+z")

    program = code.page.locator(".editor-instance > .monaco-editor[data-uri$='square.turtle']")
    code.command("View: Split Editor Right")
    code.open("turtle.kwg", 15)
    expect(program.locator(".squiggly-error")).to_have_count(1)
    code.screenshot("grammar")
    code.keyboard.insert_text("  TURN <degrees: NUMBER>")
    expect(program.locator(".squiggly-error")).to_have_count(0)
    code.command("View: Join All Editor Groups")


def test_suffixes_of_others_are_left_alone(code):
    code.open("others/reel.abc")
    code.open("others/greet.abc")
    code.expect_language("abc (abc.kwg)")
    expect(code.squiggles).to_have_count(1)
    for name, language in [
        ("reel.abc", "Plain Text"),
        ("build.cmd", "Batch"),
        ("module.bas", "Visual Basic"),
    ]:
        code.open(f"others/{name}")
        code.expect_language(language)
        expect(code.squiggles).to_have_count(0)


def test_an_untitled_buffer(code):
    code.command("File: New Untitled Text File")
    code.expect_language("Plain Text")
    code.command("Change Language Mode")
    code.picker.locator("input[type=text]").fill("kwls-vhs")
    code.picker.locator(".monaco-list-row", has_text="kwls-vhs").click()
    code.expect_language("vhs (vhs.kwg)")
    code.keyboard.insert_text("Slep 1")
    expect(code.squiggles).to_have_count(1)


def test_the_reference_has_the_statements_of_the_program(code):
    code.open("garden.kw")
    code.command("kwls: Open the Language Reference")
    page = code.page.frame_locator("iframe.webview").frame_locator("#active-frame")
    expect(page.locator("svg text", has_text="WATER").first).to_be_attached()
    code.screenshot("reference")
    code.page.locator(".tab", has_text="kw reference").click(button="middle")


def test_creating_a_language(code):
    code.command("kwls: Create a Language")
    expect(code.picker).to_contain_text("Its name")
    code.picker.locator("input[type=text]").fill("robot")
    code.keyboard.press("Enter")
    code.expect_language("robot (robot.kwg)")
    code.until(lambda: code.colour("DEFINE") != code.colour("Hello"))
    code.screenshot("created")
    code.command("View: Join All Editor Groups")


def test_a_missing_python_is_explained_and_can_be_put_right(code):
    code.open("garden.kw")
    write(code.folder, {".vscode/settings.json": json.dumps({"kwls.python": "/no/such/python"})})
    notice = code.page.locator(".notification-toast", has_text="/no/such/python is not Python 3.11")
    expect(notice).to_contain_text("Open the Setting")
    expect(code.squiggles).to_have_count(0)
    code.screenshot("no-python")
    write(code.folder, {".vscode/settings.json": "{}"})
    expect(code.squiggles).to_have_count(1)


def test_restarting_by_command_and_after_a_crash(code):
    def successor(server):
        (found,) = code.until(lambda: code.servers() - {server})
        # Only a server that is up can bring back a squiggle that has gone.
        for count in (0, 1):
            code.keyboard.press("Control+/")
            expect(code.squiggles).to_have_count(count)
        code.expect_language("kw (kw.kwg)")
        assert code.servers() == {found}
        return found

    code.open("garden.kw", 10)
    first = successor(None)
    code.command("kwls: Restart the Server")
    second = successor(first)
    os.kill(second, signal.SIGKILL)
    successor(second)


def test_the_status_item_leads_to_the_log(code):
    code.open("garden.kw")
    code.status.get_by_text("kw (kw.kwg)").click()
    code.picker.locator(".monaco-list-row", has_text="Show the Log").click()
    expect(code.page.locator(".part.panel select option:checked").first).to_have_text("kwls")
