"""Bundled languages that are off until named. The bundled one has STIR, and the user's own has BAKE."""

import json
import runpy
from pathlib import Path
from zipfile import ZipFile

import pytest

import kwls as api
from kwls.analysis.project.workspace import Workspace
from kwls.grammar.bundled import default_grammars
from tests.stand_in import NAMING, OWN, recipe  # noqa: F401

pytestmark = pytest.mark.usefixtures("recipe")

ADVICE = '--grammar recipe or with grammars = ["recipe"] in kwls.toml'
CASE = "kwls test 1\nfile a.rcp\n=== stirring\n| STIR\n"
WAYS = pytest.mark.parametrize(
    ("flags", "settings"), [(("--grammar", "recipe"), {}), ((), {"kwls.toml": NAMING})], ids=["flag", "toml"]
)
OWN_GRAMMARS = pytest.mark.parametrize("own", ["recipe.kwg", "recipe/recipe.kwg", "tools/mine.kwg", "recipe"])


def test_only_the_first_four_are_on_by_default():
    assert list(default_grammars()) == ["abc", "basic", "kw", "vhs"]


def test_a_folder_keeps_its_verdict(kwls):
    before = kwls("check", files={"a.kw": "PASS\n"})
    after = kwls("check", files={"Recipe": "?\n", "a.rcp": "?\n"})
    assert (after.exit_code, after.output) == (0, before.output)


def test_one_that_is_off_is_not_even_read(tmp_path):
    workspace = Workspace([tmp_path])
    assert workspace.grammar_for(tmp_path / "a.rcp") is None
    assert {path.stem for path in workspace.languages.sources()} == {"kwls", *default_grammars()}


@pytest.mark.parametrize("command", ["check", "format"])
def test_a_named_file_is_told_how_to_turn_it_on(kwls, command):
    result = kwls(command, "Recipe", "notes", files={"Recipe": "STIR\n", "notes": ""})
    assert result.exit_code == 2
    assert [ADVICE in line for line in result.stderr.splitlines()] == [True, False]
    assert "such as the bundled recipe" in kwls("docs", "Recipe").stderr


@WAYS
def test_naming_turns_it_on_with_its_encoding(kwls, flags, settings):
    files = {"Recipe": "BAKE\n", "a.rcp": "STIR  \nSTIR # purée\n".encode("latin-1"), **settings}
    found = kwls("check", *flags, files=files).stdout
    assert found.startswith("Recipe:1:1: error[unknown-statement]")
    assert "a.rcp" not in found
    assert kwls("format", *flags).exit_code == 0
    assert Path("a.rcp").read_bytes() == "STIR\nSTIR # purée\n".encode("latin-1")


@WAYS
def test_corpus_tests(kwls, flags, settings):
    assert ADVICE in kwls("test", files={"a.kwt": CASE}).stderr
    assert "all passed" in kwls("test", *flags, files=settings).stdout


def test_in_the_project_it_is_on_like_any_other(kwls, recipe):  # noqa: F811
    for name, text in {"examples/Recipe": "BAKE\n", "tests/a.kwt": CASE}.items():
        (recipe.parent / name).parent.mkdir()
        (recipe.parent / name).write_text(text)
    assert "Recipe:1:1: error" in kwls("check", str(recipe.parent)).stdout
    assert "all passed" in kwls("test", str(recipe.parents[1])).stdout


@WAYS
@OWN_GRAMMARS
def test_the_users_own_language_goes_first(kwls, flags, settings, own):
    result = kwls("check", "a.rcp", *flags, files={own: OWN, "a.rcp": "BAKE\n", **settings})
    assert result.exit_code == 0, result.output
    assert "a.rcp:1:1: error" in kwls("check", *flags, files={"a.rcp": "STIR\n"}).stdout


def test_each_project_has_its_own(kwls):
    files = {"one/kwls.toml": "", "one/mine.kwg": OWN, "one/a.rcp": "BAKE\n", "two/kwls.toml": NAMING}
    assert kwls("check", files={**files, "two/a.rcp": "STIR\n"}).exit_code == 0


def test_an_own_language_that_only_the_settings_lead_to(kwls):
    files = {"kwls.toml": 'grammars = ["recipe", ".x/mine.kwg"]', ".x/mine.kwg": OWN, "a.rcp": "BAKE\n"}
    assert kwls("check", files=files).exit_code == 0


def test_a_broken_own_language_is_not_passed_over(kwls):
    result = kwls("check", "a.rcp", "--grammar", "recipe", files={"x.kwg": OWN + "what\n", "a.rcp": "STIR\n"})
    assert (result.exit_code, result.stdout[:6]) == (2, "x.kwg:")


def test_an_own_language_can_extend_the_bundled_one(kwls):
    own = 'kwls 1\nlanguage recipe\nextends "recipe"\nfiles "*.rcp"\nstatements step\n  BAKE\n'
    files = {"recipe.kwg": own, "kwls.toml": NAMING, "a.rcp": "STIR\nBAKE\n"}
    assert kwls("check", files=files).exit_code == 0


@OWN_GRAMMARS
@pytest.mark.parametrize("command", [("docs",), ("export", "textmate")], ids=" ".join)
def test_commands_that_take_a_name(kwls, command, own):
    assert "rcp" in kwls(*command, "recipe").stdout
    assert "cake" in kwls(*command, "recipe", files={own: OWN.replace("rcp", "cake")}).stdout


@OWN_GRAMMARS
def test_the_api(kwls, own):
    assert api.load("recipe").check("STIR\n").errors == ()
    assert kwls("explain", "recipe", files={own: OWN}).exit_code == 0
    assert api.load("recipe").check("BAKE\n").errors == ()


@pytest.mark.parametrize("other", ["recipe", "recipe/notes.txt"])
def test_a_file_or_folder_that_has_no_grammar_does_not_hide_it(kwls, other):
    files = {other: "#!/bin/sh\n", "a.rcp": "STIR\n"}
    assert kwls("check", "a.rcp", "--grammar", "recipe", files=files).exit_code == 0
    assert "STIR" in kwls("docs", "recipe").stdout


@pytest.mark.parametrize(
    "files",
    [
        {"recipe/cake.kwg": OWN.replace("recipe", "cake")},
        {"recipe": "BAKE\n", "cake.kwg": OWN.replace("recipe", "cake").replace("Recipe", "recipe")},
    ],
    ids=["folder", "program"],
)
def test_docs_still_takes_a_path_of_that_name(kwls, files):
    assert "BAKE" in kwls("docs", "recipe", files=files).stdout


def test_a_default_name_still_means_the_bundled_language(kwls):
    own = OWN.replace("recipe", "kw")
    assert "BAKE" not in kwls("docs", "kw", files={"kw": own, "kw.kwg": own}).stdout


def test_a_new_language_may_have_its_name(kwls):
    assert kwls("new", "recipe").exit_code == 0
    assert kwls("test", "--grammar", "recipe").exit_code == 0


def test_an_exported_extension_has_its_files_and_encoding(kwls):
    assert kwls("export", "vscode", "recipe", "-o", "r.vsix").exit_code == 0
    with ZipFile("r.vsix") as archive:
        manifest = json.loads(archive.read("extension/package.json"))
        assert b"STIR" in archive.read(f"extension/{manifest['kwls']['grammar']}")
    (language,) = manifest["contributes"]["languages"]
    assert (language["extensions"], language["filenames"]) == ([".rcp"], ["Recipe"])
    assert manifest["contributes"]["configurationDefaults"]["[kwls-recipe]"]["files.encoding"] == "iso88591"


def test_the_general_extension_claims_nothing_of_it():
    build = runpy.run_path(str(Path(__file__).parents[2] / "editors/vscode/build.py"))
    manifest = build["own_manifest"]()
    build["add_languages"](manifest)
    assert "kwls-vhs" in json.dumps(manifest)
    assert "recipe" not in json.dumps(manifest).lower()
