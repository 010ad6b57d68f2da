"""`kwls serve`."""

import sys

import click

from kwls.cli.grammars import grammar_option, locate


@click.command("serve")
@grammar_option
@click.option("--stdio", is_flag=True, expose_value=False, help="Accepted for editors that pass it.")
@click.option("--clientProcessId", hidden=True, expose_value=False)
def command(grammars: tuple[str, ...]) -> None:
    """Run the language server on standard input and output."""
    # Listing the commands imports this module, and must not pay for LSP.
    from kwls.server import serve

    sys.exit(serve([locate(grammar) for grammar in grammars]))
