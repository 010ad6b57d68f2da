"""Where the commands that make a file put it."""

import os
import sys
from collections.abc import Collection
from pathlib import Path

import click

from kwls.cli.output.terminal import Failure
from kwls.text.paths import identity

output_option = click.option(
    "--output", "-o", metavar="FILE", help="Write to this file, not to standard output."
)


def deliver(content: str | bytes, output: str | None, inputs: Collection[Path]) -> None:
    """In UTF-8, whatever the console has. Missing folders are made."""
    data = content.encode() if isinstance(content, str) else content
    if output is None or output == "-":
        sys.stdout.buffer.write(data)
        return
    if identity(output) in inputs:
        raise Failure(f"{output} is one of the files that were read; write to another")
    try:
        if not os.path.lexists(Path(output).parent):
            Path(output).parent.mkdir(parents=True)
        Path(output).write_bytes(data)
    except OSError as error:
        raise Failure(f"{output} can't be written: {error.strerror}") from None
