"""Has the client ask again for colours and hints that a change to some other file has made stale."""

from functools import partial

from lsprotocol import types

from kwls.server.state.client import Client

_CAPABILITIES = {
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: "workspace.semantic_tokens.refresh_support",
    types.WORKSPACE_INLAY_HINT_REFRESH: "workspace.inlay_hint.refresh_support",
}


class Refresher:
    """One request of each kind is under way at a time. All that happens meanwhile shares the next."""

    def __init__(self, client: Client, configuration: int) -> None:
        self._client = client
        self._latest = (0, 0)
        self._told = {method: 0 for method, needed in _CAPABILITIES.items() if client.allows(needed)}
        self._unanswered: set[str] = set()
        experimental = client.allows("experimental")
        self._wants_languages = isinstance(experimental, dict) and experimental.get("kwlsLanguagesChanged")
        self._configuration = configuration

    def follow_languages(self, configuration: int) -> None:
        if self._wants_languages and configuration != self._configuration:
            self._configuration = configuration
            self._client.notify("kwls/languagesChanged", {})

    def follow(self, outside_changes: int, solved: int) -> None:
        """The first count goes up whenever an open file may have changed meaning without being edited.

        The second does whenever types are inferred anew, which only hints show.
        """
        self._latest = outside_changes, solved
        for method, told in self._told.items():
            count = outside_changes + solved * (method == types.WORKSPACE_INLAY_HINT_REFRESH)
            if told != count and method not in self._unanswered:
                self._told[method] = count
                self._unanswered.add(method)
                self._client.request(method, then=partial(self._answered, method))

    def _answered(self, method: str, _agreed: bool) -> None:
        self._unanswered.discard(method)
        self.follow(*self._latest)
