"""Has the client ask again for colours and hints that a change to some other file has made stale."""

from functools import partial
from typing import TYPE_CHECKING

from lsprotocol import types

if TYPE_CHECKING:
    from kwls.server.session import Session

_CAPABILITIES = {
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: "workspace.semantic_tokens.refresh_support",
    types.WORKSPACE_INLAY_HINT_REFRESH: "workspace.inlay_hint.refresh_support",
}


class Refresher:
    """One request of each kind is under way at a time. All that happens meanwhile shares the next."""

    def __init__(self, session: "Session") -> None:
        self._connection = session.connection
        self._latest = 0
        self._told = {method: 0 for method, needed in _CAPABILITIES.items() if session.allows(needed)}
        self._unanswered: set[str] = set()
        experimental = session.allows("experimental")
        self._wants_languages = isinstance(experimental, dict) and experimental.get("kwlsLanguagesChanged")
        self._configuration = session.workspace.configuration

    def follow_languages(self, configuration: int) -> None:
        if self._wants_languages and configuration != self._configuration:
            self._configuration = configuration
            self._connection.notify("kwls/languagesChanged", {})

    def follow(self, disturbances: int) -> None:
        self._latest = disturbances
        for method, told in self._told.items():
            if told != disturbances and method not in self._unanswered:
                self._told[method] = disturbances
                self._unanswered.add(method)
                self._connection.request(method, then=partial(self._answered, method))

    def _answered(self, method: str, _agreed: bool) -> None:
        self._unanswered.discard(method)
        self.follow(self._latest)
