"""The kwls extension, with an opt-in language for files that VS Code has a language for."""

import json
import shutil
from zipfile import ZipFile

from playwright.sync_api import expect

from tests.editors.vscode.samples import KWLS
from tests.editors.vscode.workbench import write
from tests.stand_in import NAMING, RECIPE


def test_a_file_is_taken_only_while_its_language_is_named(start, tmp_path):
    extension = shutil.copy(KWLS, tmp_path)
    with ZipFile(extension, "a") as archive:
        grammar = RECIPE.replace('"Recipe"', '"Makefile"')
        archive.writestr("extension/server/kwls/grammars/recipe/recipe.kwg", grammar)
    setting = json.dumps({"kwls.grammars": ["recipe"]})
    with start([extension], {"Makefile": "BAKE\n", "kwls.toml": ""}) as code:
        code.open("Makefile")
        for name, on, off in [("kwls.toml", NAMING, ""), (".vscode/settings.json", setting, "{}")]:
            write(code.folder, {name: on})
            code.expect_language("recipe (recipe.kwg)")
            expect(code.squiggles).to_have_count(1)
            write(code.folder, {name: off})
            code.expect_language("Makefile")
            expect(code.squiggles).to_have_count(0)
