"""Shows how far the checking of the workspace has got."""

from functools import partial
from itertools import count

from lsprotocol import types

from kwls.server.state.client import Client

_PERCENT_A_REPORT = 5


class Progress:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._is_allowed = bool(client.allows("window.work_done_progress"))
        self._numbers = count(1)
        self._token = ""
        self._is_shown = False
        self._most = self._percentage = 0

    def begin(self) -> None:
        if self._is_allowed and not self._token:
            token = self._token = f"kwls-{next(self._numbers)}"
            self._most = self._percentage = 0
            created = partial(self._created, token)
            self._client.request(types.WINDOW_WORK_DONE_PROGRESS_CREATE, {"token": token}, created)

    def _created(self, token: str, has_agreed: bool) -> None:
        """A token may not be used before this, and by now the work may be over."""
        if has_agreed:
            self._client.progress.begin(
                token, types.WorkDoneProgressBegin("Checking the workspace", percentage=0)
            )
            if token == self._token:
                self._is_shown = True
            else:
                self._client.progress.end(token, types.WorkDoneProgressEnd())

    def report(self, files_left: int) -> None:
        self._most = max(self._most, files_left)
        done = self._most - files_left
        percentage = 100 * done // max(self._most, 1)
        if self._is_shown and percentage >= self._percentage + _PERCENT_A_REPORT:
            self._percentage = percentage
            message = f"{done:,} of {self._most:,} files"
            report = types.WorkDoneProgressReport(message=message, percentage=percentage)
            self._client.progress.report(self._token, report)

    def end(self) -> None:
        if self._is_shown:
            self._client.progress.end(self._token, types.WorkDoneProgressEnd())
        self._token, self._is_shown = "", False
