"""LSP's enumerations grow, and a value that this server doesn't know is no error."""

from enum import Enum
from typing import get_args

import attrs
import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from kwls.server.protocol.params import tolerant_converter, typed_params
from tests.server.clients import span


def is_enumeration(kind):
    return isinstance(kind, type) and issubclass(kind, Enum)


def test_every_field_that_a_client_can_send_takes_an_unknown_value():
    converter, tried = tolerant_converter(), 0
    kinds = [
        about[2]
        for method, about in types.METHOD_TO_TYPES.items()
        if types.message_direction(method) != "serverToClient"
    ]
    for kind in kinds:
        parts = [each.type for each in attrs.fields(kind)] if attrs.has(kind) else get_args(kind)
        kinds += [each for each in parts if each not in kinds]
        if enumeration := next(filter(is_enumeration, (kind, *get_args(kind))), None):
            unknown = 99 if issubclass(enumeration, int) else "unheard-of"
            sent = [unknown] if "Sequence" in str(kind).partition("[")[0] else unknown
            assert converter.unstructure(converter.structure(sent, kind), kind) in (sent, (unknown,)), kind
            tried += 1
    assert tried > 30


def test_a_value_of_the_wrong_type_is_still_refused():
    with pytest.raises(JsonRpcInvalidParams):
        typed_params(tolerant_converter(), "$/setTrace", {"value": [1]})


def test_unknown_values_are_passed_over(start, tmp_path):
    text_document = {
        "documentSymbol": {"symbolKind": {"valueSet": [1, 27]}},
        "hover": {"contentFormat": ["asciidoc", "markdown"]},
    }
    client, file = start(capabilities={"textDocument": text_document}, trace="compact"), tmp_path / "a.kw"
    client.open(file, "WRTE 1\nPASS")
    about = {"textDocument": {"uri": file.as_uri()}}
    foreign = {"range": span(0, 0), "message": "of another server", "tags": [3], "severity": 9}
    params = {**about, "range": span(0, 0), "context": {"diagnostics": [foreign], "triggerKind": 7}}
    assert client.request("textDocument/codeAction", params)["result"][0]["title"] == "Write WRITE"
    hover = client.request("textDocument/hover", {**about, "position": span(1, 0)["start"]})
    assert hover["result"]["contents"]["kind"] == "markdown"
