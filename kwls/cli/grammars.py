"""Grammars that are named on the command line."""

from pathlib import Path

import click

from kwls.grammar.bundled import bundled_grammars
from kwls.text.paths import identity

grammar_option = click.option(
    "--grammar",
    "grammars",
    metavar="FILE",
    multiple=True,
    help="A .kwg file or a bundled language, to try before all others. May be repeated.",
)


def locate(grammar: str) -> Path:
    return bundled_grammars().get(grammar) or identity(grammar)
