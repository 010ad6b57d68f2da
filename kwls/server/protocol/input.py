"""The stream from which pygls reads messages."""

import asyncio
import re
import sys
from collections.abc import Callable

_LENGTH = re.compile(rb"content-length:[ \t]*0*([1-9]\d{0,8})[ \t]*\r\n", re.IGNORECASE)


class Input(asyncio.StreamReader):
    """A transport calls `feed_data` and `feed_eof`.

    pygls knows one spelling of Content-Length, and after any other it waits for ever. So each is given to
    it in that spelling, and `on_bad_header` is called for a header that has none.
    """

    def __init__(self, on_data: Callable[[], None], on_bad_header: Callable[[], None]) -> None:
        super().__init__(limit=sys.maxsize)
        self._on_data = on_data
        self._on_bad_header = on_bad_header
        self._has_lines = self._has_length = False
        self._unread_pieces = 0

    @property
    def has_unread(self) -> bool:
        """Whether bytes have come that pygls has had no turn to read."""
        return self._unread_pieces > 0

    def feed_data(self, data: bytes) -> None:  # type: ignore[override]
        super().feed_data(data)
        self._unread_pieces += 1
        # Callbacks run in order, and the one that wakes the reader has just been queued.
        asyncio.get_running_loop().call_soon(self._note_read)
        self._on_data()

    def _note_read(self) -> None:
        self._unread_pieces -= 1

    def feed_message(self, body: bytes) -> None:
        """For a transport that has no headers."""
        self.feed_data(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))

    async def readline(self) -> bytes:
        line = await super().readline()
        # Searching skips the remains of a message whose length was missing or too small.
        if length := _LENGTH.search(line):
            self._has_length = True
            return b"Content-Length: %b\r\n" % length[1]
        if line.strip():
            self._has_lines = True
            return b"(ignored)\r\n"
        if line and self._has_lines and not self._has_length:
            self._on_bad_header()
        self._has_lines = self._has_length = False
        return line
