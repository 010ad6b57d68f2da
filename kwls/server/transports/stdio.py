"""Serves a client on standard input and output."""

import asyncio
import os
import select
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import BinaryIO

from kwls.server.transports.connecting import CHUNK_BYTES, Connect


async def serve(connect: Connect, stdin: BinaryIO | None, stdout: BinaryIO | None) -> None:
    """A host may give other streams in their place."""
    write = partial(_write, _claim_stdout()) if stdout is None else partial(_write_to_stream, stdout)
    lock = threading.Lock()

    def write_whole(data: bytes) -> None:
        with lock:
            write(data)

    source, serving = connect(write_whole)
    # A thread that waits in the buffer of standard input would make Python abort as it exits.
    if stdin is None or stdin is getattr(sys.stdin, "buffer", None):
        feed_from_descriptor(source, 0)
    else:
        feed_from_thread(source, partial(getattr(stdin, "read1", stdin.read), CHUNK_BYTES))
    await serving


def feed_from_descriptor(source: asyncio.StreamReader, descriptor: int) -> None:
    loop, read = asyncio.get_running_loop(), partial(os.read, descriptor, CHUNK_BYTES)

    def feed() -> None:
        if data := _or_nothing(read):
            source.feed_data(data)
        else:
            loop.remove_reader(descriptor)
            source.feed_eof()

    try:
        loop.add_reader(descriptor, feed)
    except (NotImplementedError, OSError):
        # Windows can't wait on a pipe, and Linux can't on a plain file.
        feed_from_thread(source, read)


def feed_from_thread(source: asyncio.StreamReader, read: Callable[[], bytes]) -> None:
    loop = asyncio.get_running_loop()

    def feed() -> None:
        # The event loop may have been closed during a read.
        with suppress(RuntimeError):
            while data := _or_nothing(read):
                loop.call_soon_threadsafe(source.feed_data, data)
            loop.call_soon_threadsafe(source.feed_eof)

    threading.Thread(target=feed, daemon=True).start()


def _or_nothing(read: Callable[[], bytes]) -> bytes:
    try:
        return read()
    except OSError:
        return b""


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


def _write_to_stream(stream: BinaryIO, data: bytes) -> None:
    stream.write(data)
    stream.flush()
