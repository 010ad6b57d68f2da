"""Shows how far the checking of the workspace has got."""

from functools import partial
from itertools import count

from lsprotocol import types

from kwls.server.protocol.connection import Connection, Json

_PERCENT_A_REPORT = 5


class Progress:
    def __init__(self, connection: Connection, *, is_allowed: bool) -> None:
        self._connection = connection
        self._is_allowed = is_allowed
        self._numbers = count(1)
        self._token: str | None = None
        self._is_shown = False
        self._most = self._percentage = 0

    def begin(self) -> None:
        if self._is_allowed and self._token is None:
            token = self._token = f"kwls-{next(self._numbers)}"
            self._most = self._percentage = 0
            created = partial(self._created, token)
            self._connection.request(types.WINDOW_WORK_DONE_PROGRESS_CREATE, {"token": token}, created)

    def _created(self, token: str, has_agreed: bool) -> None:
        """A token may not be used before this, and by now the work may be over."""
        if has_agreed:
            self._send(token, {"kind": "begin", "title": "Checking the workspace", "percentage": 0})
            if token == self._token:
                self._is_shown = True
            else:
                self._send(token, {"kind": "end"})

    def report(self, files_left: int) -> None:
        self._most = max(self._most, files_left)
        done = self._most - files_left
        percentage = 100 * done // max(self._most, 1)
        if self._is_shown and percentage >= self._percentage + _PERCENT_A_REPORT:
            self._percentage = percentage
            message = f"{done:,} of {self._most:,} files"
            self._send(self._token, {"kind": "report", "message": message, "percentage": percentage})

    def end(self) -> None:
        if self._is_shown:
            self._send(self._token, {"kind": "end"})
        self._token, self._is_shown = None, False

    def _send(self, token: str | None, value: Json) -> None:
        self._connection.notify(types.PROGRESS, {"token": token, "value": value})
