"""How a module offers handlers, which become pygls features once the client is known."""

from collections.abc import Callable
from typing import Any, TypeVar

from attrs import frozen

from kwls.server.state.session import Session

Function = TypeVar("Function", bound=Callable[[Session, Any], object])


@frozen
class Handler:
    function: Callable[[Session, Any], object]
    options: object
    offered: Callable[[Session], object] | None
    raw: bool
    gives_way: bool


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
        gives_way: bool = False,
    ) -> Callable[[Function], Function]:
        """Register `function(session, params)` for a request or a notification.

        `options` go into the server's capabilities, and may be a function of the session. With `offered`,
        the method is advertised only where that holds.

        A generator may yield between slices of long work, and returns its result. A `raw` handler gets plain
        JSON at once, and checks it and waits for the analysis by itself.

        Any other request about one document is called once that is analysed, and edits to the document wait
        for the answer. With `gives_way`, they go ahead and the request fails: that is for what editors ask
        for again after each edit, which must not hold up typing.
        """

        def register(function: Function) -> Function:
            self.handlers[method] = Handler(function, options, offered, raw, gives_way)
            return function

        return register
