"""The server as a process: its pipes, its main loop and its end."""

import os
import select
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue

from kwls.server.dispatch import Server
from kwls.server.gc_policy import GcPolicy
from kwls.server.processes import is_alive

_CHUNK_BYTES = 1 << 16
_MOST_CHUNKS_A_TURN = 64
_WATCH_SECONDS = 1.0

Reader = Callable[[float], bytes | None]
"""Waits at most so many seconds for input. Gives None if there is none yet, and no bytes at its end."""


def run_on_stdio(grammars: list[Path]) -> int:
    output = _claim_stdout()
    # Windows can't wait on a pipe with a time limit.
    read = threaded_reader(0) if sys.platform == "win32" else polling_reader(0)
    server = Server(partial(_write, output), grammars)
    with suppress(KeyboardInterrupt), GcPolicy() as gc_policy:
        _run(server, read, gc_policy)
    return server.exit_status


def _run(server: Server, read: Reader, gc_policy: GcPolicy) -> None:
    next_watch = 0.0
    while server.is_running:
        data = read(0 if server.is_busy else _WATCH_SECONDS)
        if data is None and not server.is_busy:
            gc_policy.rest(_WATCH_SECONDS)
        else:
            _receive_all(server, read, data)
            server.work()
            gc_policy.tidy()
        if server.client_process and time.monotonic() >= next_watch:
            next_watch = time.monotonic() + _WATCH_SECONDS
            if not is_alive(server.client_process):
                return


def _receive_all(server: Server, read: Reader, data: bytes | None) -> None:
    """Take in what is queued before any analysis, so that a burst of edits is analysed once."""
    chunks = 0
    while data:
        server.receive(data)
        chunks += 1
        data = read(0) if chunks < _MOST_CHUNKS_A_TURN else None
    if data is not None:
        server.stop()


def _claim_stdout() -> int:
    """Gives a private copy of standard output. Whatever else is printed goes to standard error."""
    output = os.dup(1)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    if sys.platform == "win32":
        import msvcrt

        for descriptor in (0, output):
            msvcrt.setmode(descriptor, os.O_BINARY)
    return output


def _write(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def _read(descriptor: int) -> bytes:
    try:
        return os.read(descriptor, _CHUNK_BYTES)
    except OSError:
        return b""


def polling_reader(descriptor: int) -> Reader:
    return lambda seconds: _read(descriptor) if select.select([descriptor], [], [], seconds)[0] else None


def threaded_reader(descriptor: int) -> Reader:
    chunks: SimpleQueue[bytes] = SimpleQueue()

    def pump() -> None:
        while data := _read(descriptor):
            chunks.put(data)
        chunks.put(b"")

    def read(seconds: float) -> bytes | None:
        try:
            return chunks.get(timeout=seconds)
        except Empty:
            return None

    threading.Thread(target=pump, daemon=True).start()
    return read
