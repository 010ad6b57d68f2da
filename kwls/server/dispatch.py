"""Takes each message to its handler, and sees that each request gets exactly one answer."""

from collections.abc import Callable, Generator, Iterable
from pathlib import Path
from types import GeneratorType
from typing import Any, NamedTuple

from lsprotocol import types
from pygls import exceptions

from kwls.grammar.loader import SUFFIX
from kwls.server.handlers import (
    assistance,
    disk,
    fixes,
    grammar_files,
    languages,
    navigation,
    outlines,
    pull,
    renaming,
    semantic_tokens,
    sync,
)
from kwls.server.handlers.registry import Group, Handler
from kwls.server.protocol.connection import Connection, Json, RequestId
from kwls.server.protocol.params import typed_params
from kwls.server.state.session import Session
from kwls.server.state.startup import initialize_result, start_session, watchable_process

GROUPS = (
    sync.group,
    disk.group,
    pull.group,
    navigation.group,
    outlines.group,
    renaming.group,
    assistance.group,
    semantic_tokens.group,
    fixes.group,
    languages.group,
)

_Steps = Generator[None, None, object]


class _Waiting(NamedTuple):
    method: str
    steps: _Steps


class Server:
    """Does no input of its own: call `receive` with what arrives, and `work` for as long as it `is_busy`."""

    def __init__(
        self, write: Callable[[bytes], None], grammars: Iterable[Path] = (), groups: Iterable[Group] = GROUPS
    ) -> None:
        self.connection = Connection(write)
        self.session: Session | None = None
        self.client_process: int | None = None
        self._grammars = list(grammars)
        self._handlers = {method: each for group in groups for method, each in group.handlers.items()}
        self._waiting: dict[RequestId, _Waiting] = {}
        self._is_shut_down = False
        self._is_stopped = False

    @property
    def is_running(self) -> bool:
        return self.connection.is_open and not self._is_stopped

    @property
    def exit_status(self) -> int:
        return 0 if self._is_shut_down else 1

    @property
    def is_busy(self) -> bool:
        if self.session is None or self._is_shut_down or self._is_stopped:
            return False
        return bool(self._waiting) or self.session.background.is_busy

    def stop(self) -> None:
        self._is_stopped = True

    def receive(self, data: bytes) -> None:
        messages = self.connection.receive(data)
        cancelled = [_cancelled_id(each) for each in messages if each["method"] == types.CANCEL_REQUEST]
        for message in messages:
            if self._is_stopped:
                return
            if "id" not in message:
                self._take_notification(message)
            elif message["id"] in cancelled and message["method"] in self._handlers:
                self.connection.refuse(message["id"], exceptions.JsonRpcRequestCancelled())
            elif message["id"] in self._waiting:
                self.connection.refuse(message["id"], exceptions.JsonRpcInvalidRequest("the id is in use"))
            else:
                steps = self._serve(message["method"], message.get("params"))
                self._advance(message["id"], _Waiting(message["method"], steps))

    def work(self) -> None:
        """One slice of the analysis, and one of each request that waits."""
        if self.session and self.is_busy:
            self.session.background.work()
            for identifier in list(self._waiting):
                self._advance(identifier, self._waiting.pop(identifier))

    def _take_notification(self, message: Json) -> None:
        method, params = message["method"], message.get("params")
        try:
            if method == types.EXIT:
                self.stop()
            elif method == types.CANCEL_REQUEST:
                self._cancel(_cancelled_id(message))
            elif self.session and not self._is_shut_down and (handler := self._handlers.get(method)):
                params = params if handler.raw else typed_params(self.connection, method, params)
                handler.function(self.session, params)
        except exceptions.JsonRpcException as error:
            self.connection.log(f"{method} was ignored: {error.message}")
        except Exception:
            self.connection.log_exception(method)

    def _cancel(self, identifier: RequestId | None) -> None:
        if identifier is not None and (waiting := self._waiting.pop(identifier, None)):
            self.connection.refuse(identifier, exceptions.JsonRpcRequestCancelled())
            waiting.steps.close()

    def _advance(self, identifier: RequestId, request: _Waiting) -> None:
        try:
            try:
                next(request.steps)
                self._waiting[identifier] = request
            except StopIteration as end:
                self.connection.answer(identifier, end.value)
        except exceptions.JsonRpcException as error:
            self.connection.refuse(identifier, error)
        except Exception as error:
            self.connection.log_exception(request.method)
            self.connection.refuse(identifier, exceptions.JsonRpcInternalError(f"kwls failed: {error!r}"))

    def _serve(self, method: str, params: Any) -> _Steps:
        if self._is_shut_down:
            raise exceptions.JsonRpcInvalidRequest("the server has been shut down")
        if method == types.INITIALIZE:
            return self._initialize(typed_params(self.connection, method, params))
        if self.session is None:
            raise exceptions.JsonRpcServerNotInitialized("initialize must come first")
        if method == types.SHUTDOWN:
            self._is_shut_down = True
            for identifier in list(self._waiting):
                self._cancel(identifier)
            return None
        handler = self._handlers.get(method)
        if handler is None:
            raise exceptions.JsonRpcMethodNotFound.of(method)
        if handler.raw:
            return (yield from _call(handler, self.session, params))
        params = typed_params(self.connection, method, params)
        if (document := getattr(params, "text_document", None)) is None:
            return (yield from _call(handler, self.session, params))
        if self.session.client.path_from_client(document.uri).suffix == SUFFIX:
            handler = grammar_files.group.handlers.get(method, handler)
        return (yield from _on_document(self.session, document.uri, _call(handler, self.session, params)))

    def _initialize(self, params: types.InitializeParams) -> types.InitializeResult:
        if self.session:
            raise exceptions.JsonRpcInvalidRequest("initialize may be sent only once")
        session = start_session(self.connection, params, self._grammars)
        result = initialize_result(session, self._handlers)
        self.session, self.client_process = session, watchable_process(params)
        return result


def _cancelled_id(message: Json) -> RequestId | None:
    params = message.get("params")
    identifier = params.get("id") if isinstance(params, dict) else None
    return identifier if isinstance(identifier, int | str) else None


def _call(handler: Handler, session: Session, params: object) -> _Steps:
    result = handler.function(session, params)
    return (yield from result) if isinstance(result, GeneratorType) else result


def _on_document(session: Session, uri: str, steps: _Steps) -> _Steps:
    """Analyse the document first, and give up if its text moves on and so makes the request stale."""
    buffer, path = session.buffers.use(uri), session.client.path_from_client(uri)
    version = buffer and buffer.version

    def analysed_first() -> _Steps:
        yield from session.settle(path)
        return (yield from steps)

    work = analysed_first()
    try:
        while session.buffers.use(uri) is buffer and version == (buffer and buffer.version):
            next(work)
            yield
    except StopIteration as end:
        return end.value
    finally:
        if not session.workspace.is_reported(path):
            session.workspace.untrack(path)
    raise exceptions.JsonRpcContentModified("the document has changed")
