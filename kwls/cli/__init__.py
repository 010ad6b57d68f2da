"""The command line. Each command is the `command` of the module that has its name."""

import sys
from importlib import import_module
from io import TextIOWrapper
from typing import NoReturn

import click

__all__ = ["main"]

# A command's module is imported only when it runs, so that no command pays for another.
COMMANDS = ("serve",)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="kwls", message="kwls %(version)s")
def kwls() -> None:
    """A language server and checker for extensible keyword languages."""


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    kwls.main(prog_name="kwls")
