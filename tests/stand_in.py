"""An opt-in language, bundled as a later one would be: by adding its folder and nothing else."""

import shutil

import pytest

from kwls.grammar import bundled

RECIPE = """kwls 1
language recipe
files "Recipe" "*.rcp"
encoding "Latin-1"
comment "#"
token KEYWORD /[A-Z]+/ keyword
program <step*>
statements step
  STIR
"""
OWN = RECIPE.replace("STIR", "BAKE")
NAMING = 'grammars = ["recipe"]\n'


@pytest.fixture
def recipe(tmp_path_factory, monkeypatch):
    """The path of the grammar."""
    folder = tmp_path_factory.mktemp("kwls").resolve() / "grammars"
    shutil.copytree(bundled.FOLDER, folder, ignore=shutil.ignore_patterns("examples", "tests"))
    path = folder / "recipe/recipe.kwg"
    path.parent.mkdir()
    path.write_text(RECIPE)
    monkeypatch.setattr(bundled, "FOLDER", folder)
    _forget()
    yield path
    _forget()


def _forget():
    bundled.bundled_grammars.cache_clear()
    bundled.default_grammars.cache_clear()
