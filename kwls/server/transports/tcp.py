"""Serves the first client that speaks LSP on a TCP port."""

import asyncio
import socket
from contextlib import suppress
from functools import partial

from kwls.server.transports.connecting import CHUNK_BYTES, Connect
from kwls.server.transports.ports import listen

_HEADERS = (b"content-length:", b"content-type:")
_SECONDS_TO_FLUSH = 5

_Caller = tuple[bytes, asyncio.StreamReader, asyncio.StreamWriter]


async def serve(connect: Connect, port: int) -> None:
    start, reader, writer = await _first_client(port)
    # Otherwise a message that follows another would wait for the client to acknowledge the first.
    writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    loop = asyncio.get_running_loop()

    def send(data: bytes) -> None:
        if not writer.is_closing():
            writer.write(data)

    def write(data: bytes) -> None:
        loop.call_soon_threadsafe(send, data)

    async def feed() -> None:
        source.feed_data(start)
        with suppress(OSError):
            while data := await reader.read(CHUNK_BYTES):
                source.feed_data(data)
        source.feed_eof()

    source, serving = connect(write)
    feeding = asyncio.create_task(feed())
    await serving
    feeding.cancel()
    writer.close()
    with suppress(OSError, TimeoutError):
        await asyncio.wait_for(writer.wait_closed(), _SECONDS_TO_FLUSH)


async def _first_client(port: int) -> _Caller:
    """With the bytes that it has been recognised by."""
    found: asyncio.Future[_Caller] = asyncio.get_running_loop().create_future()
    listener = await asyncio.start_server(partial(_examine, found), sock=listen("tcp", port))
    try:
        return await found
    finally:
        listener.close()


async def _examine(
    found: asyncio.Future[_Caller], reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> None:
    """A web page can send an HTTP request here, with a message as its body. It can't start with a header."""
    start = b""
    with suppress(OSError, asyncio.IncompleteReadError, asyncio.CancelledError):
        while start.lower() not in _HEADERS and any(each.startswith(start.lower()) for each in _HEADERS):
            start += await reader.readexactly(1)
    if start.lower() in _HEADERS and not found.done():
        found.set_result((start, reader, writer))
    else:
        writer.close()
