"""The language server: the only part of kwls that knows the Language Server Protocol."""

from pathlib import Path

from kwls.server.transports.stdio import run_on_stdio

__all__ = ["serve"]


def serve(grammars: list[Path]) -> int:
    """Serve one client on standard input and output, trying `grammars` first. Gives the exit status."""
    return run_on_stdio(grammars)
