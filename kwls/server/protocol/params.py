"""Checks the parameters of a message."""

from typing import Any, TypeVar

from cattrs import transform_error
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from kwls.server.protocol.connection import Connection

Value = TypeVar("Value")


def typed_params(connection: Connection, method: str, params: object) -> Any:
    """As lsprotocol's type for the method, if it has one."""
    wanted: Any = types.METHOD_TO_TYPES[method][2] if method in types.METHOD_TO_TYPES else None
    if wanted is None:
        return params
    try:
        return connection.converter.structure({} if params is None else params, wanted)
    except Exception as error:
        raise JsonRpcInvalidParams("; ".join(transform_error(error, "params"))) from None


def member(parent: object, name: str, kind: type[Value]) -> Value:
    """For raw handlers."""
    value = parent.get(name) if isinstance(parent, dict) else None
    if not isinstance(value, kind):
        raise JsonRpcInvalidParams(f"{name} is missing or has the wrong type")
    return value
