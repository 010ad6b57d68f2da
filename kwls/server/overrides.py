"""kwls as a pygls server. All that it does differently from pygls is here, each with its reason."""

import asyncio
import logging
import traceback
from collections.abc import Callable, Coroutine, Generator, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from cattrs import Converter
from lsprotocol import types
from pygls import exceptions
from pygls.lsp.server import LanguageServer
from pygls.protocol import (
    JsonRPCNotification,
    JsonRPCRequestMessage,
    JsonRPCResponseMessage,
    LanguageServerProtocol,
    lsp_method,
)
from pygls.workspace import TextDocument, Workspace

from kwls.server.dispatch import GROUPS, Dispatcher
from kwls.server.gc_policy import GcPolicy
from kwls.server.handlers.registry import Group
from kwls.server.main_loop import MainLoop
from kwls.server.protocol.inbox import Inbox
from kwls.server.protocol.input import Input
from kwls.server.protocol.messages import Call, Json, RequestId, as_call, id_in, is_response
from kwls.server.protocol.params import is_request, tolerant_converter, typed_params
from kwls.server.transports import stdio, tcp, websocket
from kwls.server.transports.ports import require_loopback
from kwls.version import VERSION

_REFUSE = "kwls/refuse"

# Without a handler, Python prints all that pygls logs, which includes a traceback for each refused rename.
logging.getLogger("pygls").addHandler(logging.NullHandler())


class Server(LanguageServer):
    protocol: "Protocol"

    def __init__(
        self,
        grammars: Iterable[Path] = (),
        allowed_origins: Iterable[str] = (),
        groups: Iterable[Group] = GROUPS,
    ) -> None:
        self.dispatcher = Dispatcher(self, grammars, groups)
        self._allowed_origins = [websocket.as_origin(each) for each in allowed_origins]
        self._gc_policy: GcPolicy | None = None
        super().__init__("kwls", VERSION, protocol_cls=Protocol, converter_factory=tolerant_converter)

    @property
    def exit_status(self) -> int:
        return 0 if self.protocol.is_shut_down else 1

    def connect(
        self, write: Callable[[bytes], None], *, headers: bool = True
    ) -> tuple[Input, asyncio.Task[None]]:
        """Start to serve a client. Gives the stream to feed its bytes to, and a task that ends with it."""
        bad_header = exceptions.JsonRpcParseError("the header has no valid Content-Length")
        source = Input(lambda: loop.wake(), lambda: self.protocol.refuse(None, bad_header))
        sessions = self.dispatcher.sessions
        loop = self.dispatcher.main_loop = MainLoop(
            self, source, write, self.protocol.inbox, sessions, self._gc_policy
        )
        self.protocol.set_writer(loop, include_headers=headers)
        return source, asyncio.create_task(loop.run())

    def start_io(self, stdin: BinaryIO | None = None, stdout: BinaryIO | None = None) -> None:
        """pygls's asks a thread for each line, which is slow and hides whether more edits are queued."""
        self._run(stdio.serve(self.connect, stdin, stdout))

    def start_tcp(self, host: str, port: int) -> None:
        """pygls's skips lines that it doesn't know, and so obeys an HTTP POST from any web page."""
        require_loopback(host)
        self._run(tcp.serve(self.connect, port))

    def start_ws(self, host: str, port: int) -> None:
        """pygls's lets any web page connect."""
        require_loopback(host)
        self._run(websocket.serve(self.connect, port, self._allowed_origins))

    def _run(self, transport: Coroutine[None, None, None]) -> None:
        try:
            with suppress(KeyboardInterrupt), GcPolicy() as self._gc_policy:
                asyncio.run(transport)
        finally:
            self.shutdown()

    def shutdown(self) -> None:
        """pygls's stops only the loops that it started itself."""
        if self.protocol.writer:
            self.dispatcher.main_loop.close()
        super().shutdown()  # type: ignore[no-untyped-call]

    def report_server_error(self, error: Exception, source: type[Exception]) -> None:
        """pygls's shows a pop-up, and answers neither bad JSON nor a request whose result it can't write."""
        if source is exceptions.JsonRpcException:
            self.protocol.refuse(None, exceptions.JsonRpcParseError(f"the message is not JSON: {error}"))
        elif source is exceptions.JsonRpcInternalError:
            self.protocol.take_back_answer(error)
        elif isinstance(error, exceptions.JsonRpcInternalError):
            self.protocol.log(f"a handler failed\n{traceback.format_exc()}")


class Protocol(LanguageServerProtocol):
    # pygls's own store copies the whole text for each edit, and breaks lines where LSP doesn't.
    lsp_text_document__did_open = None  # type: ignore[assignment]
    lsp_text_document__did_change = None  # type: ignore[assignment]
    lsp_text_document__did_close = None  # type: ignore[assignment]

    def __init__(self, server: Server, converter: Converter) -> None:
        self.server = server
        self.inbox = Inbox(self._deliver, server.dispatcher.must_wait)
        self.is_shut_down = False
        self._has_exited = False
        self._unanswered: set[RequestId] = set()
        self._being_answered: RequestId | None = None
        self._open_texts: OpenTexts | None = None
        super().__init__(server, converter)
        for kind in (JsonRPCNotification, JsonRPCRequestMessage):
            converter.register_unstructure_hook(kind, self._write_call)
        for response in (JsonRPCResponseMessage, types.ResponseErrorMessage):
            converter.register_unstructure_hook(response, self._write_response)

    @property
    def workspace(self) -> Workspace:
        """A host's handlers look for the open texts here, and pygls's own store has none."""
        return self._open_texts or super().workspace

    def structure_message(self, data: Json) -> Json:
        """pygls's drops a request with bad parameters, unanswered. `_admit` converts them instead."""
        return data

    def get_message_type(self, method: str) -> None:
        """Lets plain JSON out, which is far quicker to write than lsprotocol's types."""

    def handle_message(self, message: Any) -> None:
        """pygls's ignores what is malformed, and lets an edit overtake the request before it."""
        try:
            if is_response(message):
                self._take_response(message)
            elif (call := as_call(message)) is None:
                error = exceptions.JsonRpcInvalidRequest("the message is not a JSON-RPC 2.0 request")
                self.refuse(id_in(message), error)
            elif call.method == types.CANCEL_REQUEST and call.id is None:
                self._cancel(id_in(call.params))
            else:
                self.inbox.put(call)
        except Exception:
            # pygls would report this as it reports bad JSON.
            self.log(f"kwls failed in reading a message\n{traceback.format_exc()}")

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(self, params: types.InitializeParams) -> Generator[Any, Any, types.InitializeResult]:
        """What kwls offers depends on the client. pygls advertises all that is registered by then."""
        dispatcher = self.server.dispatcher
        dispatcher.start(params)
        dispatcher.register(advertised=True)
        self._open_texts = OpenTexts(dispatcher, params)
        dispatcher.main_loop.end_with(params.process_id)
        try:
            result = yield from super().lsp_initialize(params)
        finally:
            dispatcher.register(advertised=False)
        if not self.fm.commands:
            result.capabilities.execute_command_provider = None
        return result

    @lsp_method(types.SHUTDOWN)
    def lsp_shutdown(self, *args: object) -> Generator[Any, Any, None]:
        """After pygls's, a request gets no answer, where LSP wants an error."""
        self.is_shut_down = True
        for session in self.server.dispatcher.sessions:
            session.background.stop()
        for identifier in sorted(self._unanswered - {self.msg_id}, key=str):
            self._cancel(identifier)
        if of_host := self.fm.features.get(types.SHUTDOWN):
            yield of_host, args, None

    @lsp_method(types.EXIT)
    def lsp_exit(self, *args: object) -> Generator[Any, Any, None]:
        """pygls's raises SystemExit inside the event loop, which loses the answers that are on their way."""
        self._has_exited = True
        try:
            if of_host := self.fm.features.get(types.EXIT):
                yield of_host, args, None
        finally:
            self.server.dispatcher.main_loop.close()

    # The rest overrides nothing, and serves what is above.

    def refuse(self, identifier: RequestId | None, error: exceptions.JsonRpcException) -> None:
        request = JsonRPCRequestMessage(identifier, _REFUSE, self.VERSION, error)  # type: ignore[arg-type]
        super().handle_message(request)

    @lsp_method(_REFUSE)
    def raise_refusal(self, error: exceptions.JsonRpcException) -> None:
        """The only public way to have pygls send an error is a handler that raises it."""
        raise error.with_traceback(None)

    def take_back_answer(self, error: Exception) -> None:
        """The latest message could not be written. If it was an answer, an error takes its place."""
        identifier = self._being_answered
        self.log(f"a message could not be written as JSON\n{traceback.format_exc()}")
        if identifier is not None:
            code = exceptions.JsonRpcInternalError.CODE
            self.refuse(identifier, exceptions.JsonRpcException(f"the answer is not JSON: {error!r}", code))

    def log(self, message: str) -> None:
        self.server.window_log_message(types.LogMessageParams(types.MessageType.Error, message))

    def _deliver(self, call: Call) -> None:
        if self._has_exited:
            return
        try:
            params = self._admit(call)
        except exceptions.JsonRpcException as error:
            if call.id is not None:
                self.refuse(call.id, error)
            elif isinstance(error, exceptions.JsonRpcInvalidParams):
                self.log(f"{call.method} was ignored: {error.message}")
            return
        if call.method == types.TEXT_DOCUMENT_DID_CHANGE and not self.server.dispatcher.host_hears_edits:
            # pygls takes twice as long to call this handler as the handler takes, on every keystroke.
            self.fm.features[call.method](params)
        elif call.id is None:
            super().handle_message(JsonRPCNotification(call.method, self.VERSION, params))
        else:
            self._unanswered.add(call.id)
            super().handle_message(JsonRPCRequestMessage(call.id, call.method, self.VERSION, params))

    def _admit(self, call: Call) -> object:
        """Gives the parameters as the handler wants them, or raises the reason why it isn't called."""
        method, dispatcher = call.method, self.server.dispatcher
        if call.id in self._unanswered:
            raise exceptions.JsonRpcInvalidRequest("the id is in use")
        if self.is_shut_down and method != types.EXIT:
            raise exceptions.JsonRpcInvalidRequest("the server has been shut down")
        if dispatcher.sessions and method == types.INITIALIZE:
            raise exceptions.JsonRpcInvalidRequest("initialize may be sent only once")
        if not dispatcher.sessions and method not in (types.INITIALIZE, types.EXIT):
            raise exceptions.JsonRpcServerNotInitialized("initialize must come first")
        has_handler = method != _REFUSE and (method in self.fm.features or method in self.fm.builtin_features)
        if not has_handler or is_request(method) is (call.id is None):
            raise exceptions.JsonRpcMethodNotFound.of(method)
        if method in dispatcher.raw_methods:
            return call.params
        return typed_params(self.fm.converter, method, call.params)

    def _cancel(self, identifier: RequestId | None) -> None:
        if identifier in self._unanswered:
            params = types.CancelParams(identifier)
            super().handle_message(JsonRPCNotification(types.CANCEL_REQUEST, self.VERSION, params))
        elif identifier is not None and self.inbox.withdraw(identifier):
            self.refuse(identifier, exceptions.JsonRpcRequestCancelled())

    def _take_response(self, message: Json) -> None:
        identifier = id_in(message)
        # pygls keeps the requests of both directions in one table.
        if identifier is None or identifier in self._unanswered:
            return
        key = "result" if message.get("error") is None else "error"
        try:
            typed = super().structure_message(
                {"jsonrpc": self.VERSION, "id": identifier, key: message.get(key)}
            )
        except exceptions.JsonRpcException as error:
            typed = types.ResponseErrorMessage(identifier, error.to_response_error())
        super().handle_message(typed)

    def _write_call(self, message: JsonRPCNotification | JsonRPCRequestMessage) -> Json:
        """pygls's hook would copy all that is in the message, and write "params": null."""
        self._being_answered = None
        written: Json = {"jsonrpc": self.VERSION, "method": message.method}
        if isinstance(message, JsonRPCRequestMessage):
            written["id"] = message.id
        return written if message.params is None else {**written, "params": message.params}

    def _write_response(self, message: JsonRPCResponseMessage | types.ResponseErrorMessage) -> Json:
        """pygls's hook would copy all that is in the message, and leave out "id": null."""
        self._being_answered = message.id
        if message.id is not None:
            self._unanswered.discard(message.id)
        if isinstance(message, JsonRPCResponseMessage):
            return {"jsonrpc": self.VERSION, "id": message.id, "result": message.result}
        return {"jsonrpc": self.VERSION, "id": message.id, "error": message.error}


class OpenTexts(Workspace):
    """Gives a copy of a text from kwls's line store when a host asks for one."""

    def __init__(self, dispatcher: Dispatcher, params: types.InitializeParams) -> None:
        encoding, path = dispatcher.sessions[0].client.encoding, params.root_path
        root = params.root_uri or (Path(path).absolute().as_uri() if path else None)
        super().__init__(root, workspace_folders=params.workspace_folders, position_encoding=encoding)
        self._dispatcher = dispatcher

    @property
    def text_documents(self) -> dict[str, TextDocument]:
        uris = [uri for session in self._dispatcher.sessions for uri in session.buffers.by_uri]
        return {uri: self.get_text_document(uri) for uri in uris}

    def get_text_document(self, doc_uri: str) -> TextDocument:
        buffers = self._dispatcher.session_for(doc_uri).buffers
        if (buffer := buffers.find(doc_uri)) is None:
            return super().get_text_document(doc_uri)
        text, codec = buffers.text(buffer), self.position_codec
        return TextDocument(doc_uri, text, buffer.version, buffer.language_id, position_codec=codec)
