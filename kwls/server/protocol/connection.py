"""JSON-RPC messages, to and from bytes."""

import json
import re
import traceback
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from lsprotocol import converters, types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidRequest, JsonRpcParseError

Json = dict[str, Any]
RequestId = int | str

_LENGTH = re.compile(rb"content-length:[ \t]*(\d{1,9})[ \t]*\r\n", re.IGNORECASE)
_END_OF_HEADER = b"\r\n\r\n"


class Connection:
    """What is sent may mix plain JSON values, which are quickest, with lsprotocol's types."""

    def __init__(self, write: Callable[[bytes], None]) -> None:
        self.converter = converters.get_converter()
        self.is_open = True
        self._write = write
        self._encode = json.JSONEncoder(separators=(",", ":"), default=self.converter.unstructure).encode
        self._input = bytearray()
        self._ids = count(1)
        self._awaited: dict[RequestId, Callable[[bool], None]] = {}

    def receive(self, data: bytes) -> list[Json]:
        """The requests and notifications that `data` completes. Whatever is malformed is answered here."""
        messages = []
        for body in self._bodies(data):
            try:
                message = json.loads(body.decode(errors="surrogatepass"))
            except (ValueError, RecursionError) as error:
                self.refuse(None, JsonRpcParseError(f"the message is not JSON: {error}"))
                continue
            if self._accept(message if isinstance(message, dict) else {}):
                messages.append(message)
        return messages

    def _bodies(self, data: bytes) -> Iterator[bytearray]:
        buffer = self._input
        buffer += data
        while (header := buffer.find(_END_OF_HEADER)) >= 0:
            start = header + len(_END_OF_HEADER)
            # Searching skips the remains of a message whose length was missing or too small.
            length = _LENGTH.search(buffer, 0, start)
            end = start + int(length[1]) if length else start
            if len(buffer) < end:
                return
            if length:
                yield buffer[start:end]
            else:
                self.refuse(None, JsonRpcParseError("the header has no valid Content-Length"))
            del buffer[:end]

    def _accept(self, message: Json) -> bool:
        identifier = message.get("id") if type(message.get("id")) in (int, str) else None
        if "method" not in message and ("result" in message or "error" in message):
            if identifier is not None and (callback := self._awaited.pop(identifier, None)):
                callback(message.get("error") is None)
            return False
        has_bad_id = identifier is None and "id" in message
        if has_bad_id or message.get("jsonrpc") != "2.0" or not isinstance(message.get("method"), str):
            self.refuse(identifier, JsonRpcInvalidRequest("the message is not a JSON-RPC 2.0 request"))
            return False
        return True

    def notify(self, method: str, params: object) -> None:
        self._send({"jsonrpc": "2.0", "method": method, "params": params})

    def request(self, method: str, params: object = None, then: Callable[[bool], None] | None = None) -> None:
        """`then` is told whether the client agreed."""
        identifier = next(self._ids)
        if then:
            self._awaited[identifier] = then
        message = {"jsonrpc": "2.0", "id": identifier, "method": method}
        self._send(message if params is None else {**message, "params": params})

    def answer(self, identifier: RequestId, result: object) -> None:
        self._send({"jsonrpc": "2.0", "id": identifier, "result": result})

    def refuse(self, identifier: RequestId | None, error: JsonRpcException) -> None:
        self._send({"jsonrpc": "2.0", "id": identifier, "error": error.to_response_error()})

    def log(self, message: str, level: types.MessageType = types.MessageType.Error) -> None:
        self.notify(types.WINDOW_LOG_MESSAGE, {"type": level.value, "message": message})

    def log_exception(self, doing: str) -> None:
        self.log(f"kwls failed in {doing}\n{traceback.format_exc()}")

    def _send(self, message: Json) -> None:
        body = self._encode(message).encode()
        try:
            self._write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        except OSError:
            self.is_open = False
