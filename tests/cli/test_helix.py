"""The set-up for Helix, which merges it with its own languages by their names."""

import tomllib
from pathlib import Path

from kwls.cli import COMMANDS

SET_UP = Path(__file__).parents[2] / "editors/helix/languages.toml"


def test_a_language_that_helix_has_only_gains_the_server():
    set_up = tomllib.loads(SET_UP.read_text("utf-8"))
    languages = {each.pop("name"): each for each in set_up["language"]}
    assert languages["vhs"] == {"language-servers": ["kwls"]}
    assert {each.lower() for each in languages["kwls"]["file-types"]} == {"kw", "kwg"}
    assert set_up["language-server"]["kwls"]["args"][0] in COMMANDS
