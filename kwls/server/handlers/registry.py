"""How a module offers handlers, and how the server's capabilities follow from them."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from attrs import frozen
from lsprotocol import types
from pygls.capabilities import ServerCapabilitiesBuilder

from kwls.server.state.session import Session

Function = TypeVar("Function", bound=Callable[[Session, Any], object])


@frozen
class Handler:
    function: Callable[[Session, Any], object]
    options: object
    offered: Callable[[Session], object] | None
    raw: bool


class Group:
    """The handlers of one module. `dispatch.GROUPS` lists the groups."""

    def __init__(self) -> None:
        self.handlers: dict[str, Handler] = {}

    def on(
        self,
        method: str,
        options: object = None,
        *,
        offered: Callable[[Session], object] | None = None,
        raw: bool = False,
    ) -> Callable[[Function], Function]:
        """Register `function(session, params)` for a request or a notification.

        `options` go into the server's capabilities, and may be a function of the session. With `offered`,
        the method is advertised only where that holds.

        A request about one document is called once that is analysed, and dropped if it is edited first. A
        generator may yield between slices of long work, and returns its result. A `raw` handler gets plain
        JSON at once, and checks it and waits for the analysis by itself.
        """

        def register(function: Function) -> Function:
            self.handlers[method] = Handler(function, options, offered, raw)
            return function

        return register


def server_capabilities(session: Session, handlers: Mapping[str, Handler]) -> types.ServerCapabilities:
    offered = {method: each for method, each in handlers.items() if not each.offered or each.offered(session)}
    options = {
        method: each.options(session) if callable(each.options) else each.options
        for method, each in offered.items()
        if each.options is not None
    }
    builder = ServerCapabilitiesBuilder(
        session.client.capabilities,
        set(offered),
        options,
        commands=[],
        text_document_sync_kind=types.TextDocumentSyncKind.Incremental,
        position_encoding=session.client.encoding,
    )
    capabilities: types.ServerCapabilities = builder.build()  # type: ignore[no-untyped-call]
    if types.WORKSPACE_EXECUTE_COMMAND not in offered:
        capabilities.execute_command_provider = None
    return capabilities
