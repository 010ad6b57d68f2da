"""What a transport needs of the server."""

import asyncio
from collections.abc import Callable
from typing import Protocol

from kwls.server.protocol.input import Input

CHUNK_BYTES = 1 << 16


class Connect(Protocol):
    """Any thread may call `write`. Gives the stream to feed, and a task that ends when the server does."""

    def __call__(
        self, write: Callable[[bytes], None], *, headers: bool = True
    ) -> tuple[Input, asyncio.Task[None]]: ...
