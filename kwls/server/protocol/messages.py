"""Tells what kind of JSON-RPC message a JSON value is."""

from typing import Any, NamedTuple

Json = dict[str, Any]
RequestId = int | str


class Call(NamedTuple):
    """A request, or a notification if `id` is None. `params` are still plain JSON."""

    id: RequestId | None
    method: str
    params: Any


def id_in(value: object) -> RequestId | None:
    identifier = value.get("id") if isinstance(value, dict) else None
    return identifier if type(identifier) in (int, str) else None


def is_response(message: object) -> bool:
    return (
        isinstance(message, dict) and "method" not in message and ("result" in message or "error" in message)
    )


def as_call(message: object) -> Call | None:
    """None unless it is a valid request or notification."""
    if not isinstance(message, dict) or message.get("jsonrpc") != "2.0":
        return None
    identifier, method = id_in(message), message.get("method")
    if not isinstance(method, str) or (identifier is None and "id" in message):
        return None
    return Call(identifier, method, message.get("params"))
