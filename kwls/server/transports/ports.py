"""Opens a port that only this machine can reach, because a client can have the server read any file."""

import os
import socket
import sys

_LOOPBACK = "127.0.0.1"


def require_loopback(host: str) -> None:
    if host not in (_LOOPBACK, "localhost"):
        raise ValueError(f"kwls listens on {_LOOPBACK} only, not on {host!r}")


def listen(scheme: str, port: int) -> socket.socket:
    """Port 0 is any free one. The address goes to standard error once a client can connect."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise OSError(f"can't listen on {_LOOPBACK}:{port}: {reason}") from None
    print(
        f"kwls: listening on {scheme}://{_LOOPBACK}:{listener.getsockname()[1]}", file=sys.stderr, flush=True
    )
    return listener
