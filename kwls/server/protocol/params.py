"""Checks the parameters of a message, and gives them lsprotocol's types."""

from enum import Enum
from typing import Any, TypeVar

from cattrs import Converter, transform_error
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.protocol import JsonRPCNotification, default_converter

Value = TypeVar("Value")


def tolerant_converter() -> Converter:
    """LSP says that an unknown value of an enumeration is no error. It stays a plain number or string."""
    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in types.ALL_TYPES_MAP.values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, _member_or_plain)
            converter.register_unstructure_hook(kind, lambda each: getattr(each, "value", each))
    return converter


def _member_or_plain(value: object, kind: type[Enum]) -> object:
    try:
        return kind(value)
    except ValueError:
        if isinstance(value, int if issubclass(kind, int) else str):
            return value
        raise


def typed_params(converter: Converter, method: str, params: object) -> Any:
    """A method that LSP doesn't define gets an object with attributes, as is usual in pygls."""
    try:
        if method not in types.METHOD_TO_TYPES:
            message = {"jsonrpc": "2.0", "method": method, "params": params}
            return converter.structure(message, JsonRPCNotification).params
        wanted: Any = types.METHOD_TO_TYPES[method][2]
        return None if wanted is None else converter.structure({} if params is None else params, wanted)
    except Exception as error:
        raise JsonRpcInvalidParams("; ".join(transform_error(error, "params"))) from None


def member(parent: object, name: str, kind: type[Value]) -> Value:
    """For raw handlers."""
    value = parent.get(name) if isinstance(parent, dict) else None
    if not isinstance(value, kind):
        raise JsonRpcInvalidParams(f"{name} is missing or has the wrong type")
    return value


def document_uri(params: object) -> str | None:
    """Of the document that a message is about, whether its parameters are typed or plain JSON."""
    if isinstance(params, dict):
        document = params.get("textDocument")
        uri = document.get("uri") if isinstance(document, dict) else None
        return uri if isinstance(uri, str) else None
    return getattr(getattr(params, "text_document", None), "uri", None)


def is_request(method: str) -> bool | None:
    """None for a method that LSP doesn't define."""
    return types.METHOD_TO_TYPES[method][1] is not None if method in types.METHOD_TO_TYPES else None
