"""Exported extensions, alone and beside that of kwls."""

import json

from playwright.sync_api import expect

from tests.editors.vscode.samples import KWLS, PROBED, SQUARE, TURTLE


def features(code):
    code.open("probed.kw")
    code.expect_language("kw (kw.kwg)")
    expect(code.squiggles).to_have_count(2)
    code.command("Record the Features")
    output = code.folder.parent / "features.json"
    # VS Code asks before an extension edits the imports of a file that is moved.
    consent = code.page.locator(".monaco-dialog-box").get_by_role("button", name="OK", exact=True)
    code.until(lambda: output.exists() or consent.is_visible())
    if not output.exists():
        consent.click()
        code.until(output.exists)
    return json.loads(output.read_text())


def test_exported_extensions_alone_do_all_that_the_kwls_extension_does(start, export, probe):
    with start([KWLS, probe], PROBED) as code:
        expected = features(code)
    assert expected.get("afterMove") == 'IMPORT "moved.kw"', expected
    assert [name for name, answer in expected.items() if not answer] == []

    files = {**PROBED, "square.turtle": SQUARE, "other.tape": "Slep 1\n"}
    with start([export("own/turtle.kwg"), export("kw"), probe], files) as code:
        assert features(code) == expected
        code.open("square.turtle", 4, 4)
        code.expect_language("turtle (turtle.kwg)")
        code.hover("unknown statement TURN")
        code.screenshot("exported")
        # Two are in probed.kw. Nobody checks other.tape.
        code.expect_errors(3)
        code.open("square.turtle", 4, 4)
        code.keyboard.press("Control+/")
        code.expect_errors(2)


def test_both_kinds_in_an_untrusted_workspace_with_two_roots(start, export):
    settings = dict.fromkeys(["kwls.python", "kwls.server", "kwls-turtle.server"], "/no/such/program")
    workspace = {"folders": [{"path": "one"}, {"path": "two"}], "settings": settings}
    files = {
        "both.code-workspace": json.dumps(workspace),
        "one/turtle.kwg": TURTLE,
        "one/square.turtle": SQUARE,
        "one/module.bas": 'Attribute VB_Name = "Module1"\n',
        "two/snail.kwg": TURTLE.replace("turtle", "snail"),
        "two/square.snail": SQUARE,
    }
    with start(
        [KWLS, export("own/turtle.kwg")], files, trusted=False, workspace="both.code-workspace"
    ) as code:
        code.expect_language("Restricted Mode")
        for name in ("one/square.turtle", "two/square.snail"):
            language = name.partition(".")[2]
            code.open(name)
            code.expect_language(f"{language} ({language}.kwg)")
            expect(code.squiggles).to_have_count(1)
        code.expect_errors(2)
