"""Every request that an editor makes about a place in a file."""

from tests.server.clients import span, uri_of

CAPABILITIES = {
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "completion": {"completionItem": {"snippetSupport": True}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "publishDiagnostics": {"relatedInformation": True},
        "rename": {"prepareSupport": True},
        "semanticTokens": {
            "requests": {"full": {"delta": True}, "range": True},
            "tokenTypes": ["keyword", "variable", "function", "string", "number", "comment", "operator"],
            "tokenModifiers": ["declaration"],
            "formats": ["relative"],
        },
    }
}
_REFUSED = -32803
_AT_A_POSITION = (
    "completion",
    "definition",
    "documentHighlight",
    "hover",
    "prepareCallHierarchy",
    "prepareRename",
    "signatureHelp",
)
_ON_THE_FILE = ("documentLink", "documentSymbol", "foldingRange", "semanticTokens/full")


def requests_at(file, line, column, new_name="renamed"):
    """By method, its parameters."""
    position, lines = span(line, column)["start"], span(line, 0, end_line=line + 1)
    options = {"tabSize": 4, "insertSpaces": True}
    params = {
        **{method: {"position": position} for method in _AT_A_POSITION},
        **{method: {} for method in _ON_THE_FILE},
        "codeAction": {"range": lines, "context": {"diagnostics": []}},
        "formatting": {"options": options},
        "inlayHint": {"range": lines},
        "onTypeFormatting": {"position": position, "ch": "\n", "options": options},
        "rangeFormatting": {"range": lines, "options": options},
        "references": {"position": position, "context": {"includeDeclaration": True}},
        "rename": {"position": position, "newName": new_name},
        "selectionRange": {"positions": [position]},
        "semanticTokens/range": {"range": lines},
    }
    document = {"textDocument": {"uri": uri_of(file)}}
    found = {f"textDocument/{method}": document | more for method, more in params.items()}
    return found | {"workspace/symbol": {"query": new_name[:1]}}


def ask(client, method, params):
    """Only a rename may be refused, and nothing may be logged as a failure."""
    answer = client.request(method, params)
    failures = client.sent("window/logMessage")
    client.received.clear()
    assert not failures, failures[0]["message"]
    assert "error" not in answer or ("ename" in method and answer["error"]["code"] == _REFUSED), answer
    if method.endswith("prepareCallHierarchy") and answer["result"]:
        for direction in ("incomingCalls", "outgoingCalls"):
            ask(client, f"callHierarchy/{direction}", {"item": answer["result"][0]})
    return answer.get("result")
