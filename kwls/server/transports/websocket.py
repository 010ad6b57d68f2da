"""Serves the first client that sends a message on a WebSocket, where messages have no header."""

import asyncio
import logging
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from kwls.server.transports.connecting import Connect
from kwls.server.transports.ports import listen

if TYPE_CHECKING:
    from websockets.asyncio.server import ServerConnection

_ORIGIN = re.compile(r"[a-z][a-z\d+.-]*://[^\s/*?#@]+")
_DEFAULT_PORT = re.compile(r"(http://.*):80|(https://.*):443")
_SECONDS_TO_FLUSH = 5

# Without a handler, Python prints a traceback for each caller that doesn't speak WebSocket.
_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


def as_origin(written: str) -> str:
    """As a browser spells it. "null" is not accepted, since any page can give itself that origin."""
    origin = written.lower().removesuffix("/")
    if not _ORIGIN.fullmatch(origin):
        raise ValueError(f"{written} is not an origin, such as http://localhost:8080")
    found = _DEFAULT_PORT.fullmatch(origin)
    return found[1] or found[2] if found else origin


async def serve(connect: Connect, port: int, allowed_origins: list[str]) -> None:
    try:
        from websockets.asyncio.server import serve as accept
        from websockets.exceptions import ConnectionClosed
        from websockets.typing import Origin
    except ImportError:
        raise ImportError('WebSocket support is not installed; add it with: pip install "kwls[ws]"') from None

    is_taken, ended = False, asyncio.Event()

    async def take(connection: "ServerConnection") -> None:
        nonlocal is_taken
        with suppress(ConnectionClosed):
            first = await connection.recv(decode=False)
            if not is_taken:
                is_taken = True
                try:
                    await _serve_client(connect, connection, first)
                finally:
                    ended.set()

    # A browser always sends its page's origin, and other programs need not.
    origins = [None, *map(Origin, allowed_origins)]
    async with accept(
        take,
        sock=listen("ws", port),
        origins=origins,
        logger=_log,
        # A whole file is one message, and a client may be paused in a debugger.
        max_size=None,
        max_queue=None,
        ping_interval=None,
        compression=None,
    ):
        await ended.wait()


async def _serve_client(connect: Connect, connection: "ServerConnection", first: bytes) -> None:
    from websockets.exceptions import ConnectionClosed

    loop, outgoing = asyncio.get_running_loop(), asyncio.Queue[bytes]()

    def write(data: bytes) -> None:
        loop.call_soon_threadsafe(outgoing.put_nowait, data)

    async def send() -> None:
        with suppress(ConnectionClosed):
            while data := await outgoing.get():
                # As text, since a page gets a binary frame as a Blob.
                await connection.send(data.decode())

    async def feed() -> None:
        source.feed_message(first)
        with suppress(ConnectionClosed):
            while True:
                source.feed_message(await connection.recv(decode=False))
        source.feed_eof()

    source, serving = connect(write, headers=False)
    feeding, sending = asyncio.create_task(feed()), asyncio.create_task(send())
    await serving
    feeding.cancel()
    write(b"")
    with suppress(TimeoutError):
        await asyncio.wait_for(sending, _SECONDS_TO_FLUSH)
