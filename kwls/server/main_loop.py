"""Takes turns between reading messages and checking files, until the client or the connection ends."""

import asyncio
import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from pygls.io_ import run_async
from pygls.lsp.server import LanguageServer

from kwls.server.gc_policy import GcPolicy
from kwls.server.processes import is_alive
from kwls.server.protocol.inbox import Inbox
from kwls.server.protocol.input import Input
from kwls.server.state.session import Session

_WATCH_SECONDS = 1.0
# A cancelled request takes one round of the event loop to end, and one more to be answered.
_ROUNDS_TO_ANSWER = 2


class MainLoop:
    """It is also the writer that pygls sends with. `write` raises OSError once the output is closed."""

    def __init__(
        self,
        server: LanguageServer,
        source: Input,
        write: Callable[[bytes], None],
        inbox: Inbox,
        sessions: list[Session],
        gc_policy: GcPolicy | None,
    ) -> None:
        self._server = server
        self._source = source
        self._write = write
        self._inbox = inbox
        self._sessions = sessions
        self._gc_policy = gc_policy
        self._loop = asyncio.get_running_loop()
        self._ended = asyncio.Event()
        self._is_turn_due = self._has_had_turn = self._is_answer_due = False
        self._client_process: int | None = None

    async def run(self) -> None:
        tasks = [asyncio.create_task(self._read()), asyncio.create_task(self._watch())]
        try:
            await self._ended.wait()
            for _ in range(_ROUNDS_TO_ANSWER):
                await asyncio.sleep(0)
        finally:
            self._ended.set()
            for task in tasks:
                task.cancel()

    def write(self, data: bytes) -> None:
        try:
            self._write(data)
        except OSError:
            self.close()

    def close(self) -> None:
        """Ends the loop. Any thread may call this."""
        if not self._ended.is_set():
            self._loop.call_soon_threadsafe(self._ended.set)

    def end_with(self, process: int | None) -> None:
        """A client outside the server's container gives an id that means nothing here."""
        self._client_process = process if process and process > 0 and is_alive(process) else None

    def wake(self) -> None:
        """There may be work to do."""
        if not self._is_turn_due and not self._ended.is_set():
            self._is_turn_due = True
            # Unlike call_soon, this runs after the input that the same round of the event loop finds.
            self._loop.call_later(0, self._take_turn)

    def let_answer_out(self) -> None:
        """A request has ended. pygls answers it in the next round, which no slice of work should delay."""
        self._is_answer_due = True
        self.wake()

    def _take_turn(self) -> None:
        self._is_turn_due, self._has_had_turn = False, True
        is_answer_due, self._is_answer_due = self._is_answer_due, False
        self._inbox.deliver_ready()
        # All that is queued goes first, so that a burst of edits is analysed once.
        if self._source.has_unread or self._inbox.is_starting_request or is_answer_due:
            self.wake()
            return
        if busy := self._busy_session():
            busy.background.work()
            if self._busy_session():
                self.wake()
        if self._gc_policy:
            self._gc_policy.tidy()

    def _busy_session(self) -> Session | None:
        for session in self._sessions:
            if session.background.is_busy:
                return session
        return None

    async def _read(self) -> None:
        try:
            with suppress(asyncio.IncompleteReadError):
                await run_async(
                    threading.Event(),
                    self._source,
                    self._server.protocol,
                    logging.getLogger("pygls"),
                    self._server.report_server_error,
                )
            while self._inbox:
                await asyncio.sleep(0)
        finally:
            self._ended.set()

    async def _watch(self) -> None:
        while not self._client_process or is_alive(self._client_process):
            self._has_had_turn = False
            await asyncio.sleep(_WATCH_SECONDS)
            if self._gc_policy and not self._has_had_turn:
                self._gc_policy.rest(_WATCH_SECONDS)
        self._ended.set()
