"""Hints at what is unused, severities from kwls.toml, and the comment that silences a code."""

import pytest

from kwls.text.positions import Edit, Range
from tests.markers import check, project

NAME, DECLARATION = "unused-name", "unused-declaration"


def check_hints(text, *codes, name="main.kw"):
    with project(text, name) as (workspace, path, marks):
        while not workspace.is_settled:
            workspace.work()
        found = workspace.diagnostics(path)
        assert [(each.range.start, each.code) for each in found] == list(zip(marks, codes, strict=True))
        assert all(each.severity == "hint" for each in found)


@pytest.mark.parametrize(
    "case",
    [
        ("VAR ‸x IS text\nVAR y IS text\nWRITE y", NAME),
        ("VAR ‸x IS text\nBEGIN\n  VAR x IS text\n  WRITE x\nEND", NAME),
        ("EXTERN ‸GO <n: number>", DECLARATION),
        ("DEFINE GO <‸n: number>\n  PASS\nGO 1", NAME),
        ('EXTERN GO\nEXTERN ‸STAY\n--- user.kw\nIMPORT "main.kw"\nGO\n', DECLARATION),
    ],
)
def test_kw(case):
    check_hints(*case)


@pytest.mark.parametrize(
    "case",
    [
        ("HOW TO RETURN ‸f ‸n: RETURN 1", DECLARATION, NAME),
        ("HOW TO FILL x:\n  PUT 1 IN x\n  PUT 2 IN ‸y\n‸SPARE: PASS\n\nFILL a\nWRITE a", NAME, NAME),
        ("HOW TO SHOW:\n  SHARE g\n  WRITE g\n\nPUT 1 IN g\nSHOW",),
    ],
)
def test_abc(case):
    check_hints(*case, name="main.abc")


def test_a_hint_follows_the_uses_in_other_files():
    with project('EXTERN GO\n--- user.kw\nIMPORT "main.kw"\n') as (workspace, path, _):
        user = path.with_name("user.kw")

        def hinted():
            while not workspace.is_settled:
                workspace.work()
            assert path in workspace.take_changed()
            return bool(workspace.diagnostics(path))

        workspace.open(user, user.read_text())
        assert hinted()
        workspace.edit(user, Edit(Range.on_line(1, 0, 0), "GO"))
        assert not hinted()
        workspace.close(user)
        assert hinted()


def test_severities_come_from_the_settings():
    settings = '--- kwls.toml\n[severity]\nunused-name = "error"\nundefined-name = "off"\n'
    check(f"VAR ‸x IS text\nWRITE y\n{settings}", NAME)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('[severity]\n‸unused-nam = "off"', "unknown code unused-nam; did you mean unused-name?"),
        (
            "[severity]\n‸unused-name = 3",
            "the severity of unused-name must be error, warning, info, hint or off",
        ),
        ('grammars = ["‸gone.kwg"]', "gone.kwg is not a grammar file or a bundled language"),
        ("‸grammar = []", "unknown setting grammar; did you mean grammars?"),
        ("grammars = ‸x", "this is not valid TOML: invalid value"),
    ],
)
def test_mistakes_in_the_settings(settings, message):
    check(settings, f"bad-settings: {message}", name="kwls.toml")


def test_a_comment_silences_the_codes_that_it_names_on_its_line():
    text = (
        "WRITE a # kwls: ignore type-mismatch, undefined-name\n"
        "WRITE ‸b # kwls: ignore type-mismatch\n"
        'WRITE ‸c + "# kwls: ignore undefined-name"\n'
    )
    check(text, "undefined-name", "undefined-name")
    check("WRITE a \\ kwls: ignore undefined-name", name="main.abc")
