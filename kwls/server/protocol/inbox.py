"""Hands messages on in the order in which they came, each when its turn has come."""

import asyncio
from collections import deque
from collections.abc import Callable

from kwls.server.protocol.messages import Call, RequestId


class Inbox:
    """pygls starts a request's task in the next round of the event loop, by which time later edits would
    have changed its text. So all that follows a request waits for that round, or for as long as `must_wait`.
    """

    def __init__(self, deliver: Callable[[Call], None], must_wait: Callable[[Call], bool]) -> None:
        self.is_starting_request = False
        self._deliver = deliver
        self._must_wait = must_wait
        self._calls: deque[Call] = deque()

    def __len__(self) -> int:
        return len(self._calls)

    def put(self, call: Call) -> None:
        self._calls.append(call)
        self.deliver_ready()

    def deliver_ready(self) -> None:
        while self._calls and not self.is_starting_request and not self._must_wait(self._calls[0]):
            call = self._calls.popleft()
            self._deliver(call)
            if call.id is not None:
                self.is_starting_request = True
                asyncio.get_running_loop().call_soon(self._go_on)

    def _go_on(self) -> None:
        self.is_starting_request = False
        self.deliver_ready()

    def withdraw(self, identifier: RequestId) -> bool:
        """False if no such request is waiting here."""
        found = next((call for call in self._calls if call.id == identifier), None)
        if found:
            self._calls.remove(found)
        return found is not None
