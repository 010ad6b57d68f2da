"""What a host can do with `kwls.create_server`, in the ways that pygls documents."""

import asyncio
import gc
import io
import re
import sys
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.lsp.server import LanguageServer

import kwls
from tests.server.clients import TURTLE, LocalClient, ProcessClient, frame, span

HOST = """
import kwls
server = kwls.create_server()

@server.thread()
@server.command("double")
def double(number: int):
    return 2 * number

server.start_io()
"""


@pytest.fixture
def server():
    return kwls.create_server()


def about(file, **more):
    return {"textDocument": {"uri": file.as_uri()}, **more}


def test_a_feature_and_a_command_are_advertised_and_see_the_open_text(server, tmp_path):
    @server.feature(types.TEXT_DOCUMENT_CODE_LENS)
    def lenses(ls: LanguageServer, params):
        line = len(ls.workspace.get_text_document(params.text_document.uri).lines)
        return [types.CodeLens(types.Range(types.Position(line, 0), types.Position(line, 0)))]

    @server.command("texts")
    def texts(ls, prefix: str):
        return [f"{prefix}{each.version} {each.source}" for each in ls.workspace.text_documents.values()]

    client, file = LocalClient(server=server).initialize(), tmp_path / "a.kw"
    assert "codeLensProvider" in client.capabilities and client.capabilities["hoverProvider"]
    assert client.capabilities["executeCommandProvider"] == {"commands": ["texts"]}
    client.open(file, "PASS\n")
    client.change(file, span(1, 0), "WRONG\n")
    assert client.request("textDocument/codeLens", about(file))["result"] == [{"range": span(2, 0)}]
    answer = client.request("workspace/executeCommand", {"command": "texts", "arguments": ["v"]})
    assert answer["result"] == ["v2 PASS\nWRONG\n"]
    assert client.codes(file) == ["unknown-statement"]


def test_without_commands_none_are_advertised(start):
    assert "executeCommandProvider" not in start().capabilities


def test_a_hosts_request_handler_takes_the_place_of_ours(server, tmp_path):
    server.feature(types.TEXT_DOCUMENT_HOVER)(lambda params: types.Hover(f"line {params.position.line}"))
    server.feature("mine/echo")(lambda params: params.word)
    client = LocalClient(server=server).initialize()
    params = about(tmp_path / "a.kw", position=span(3, 0)["start"])
    assert client.request("textDocument/hover", params)["result"] == {"contents": "line 3"}
    assert client.request("textDocument/hover", {})["error"]["code"] == -32602
    assert client.request("mine/echo", {"word": "hey"})["result"] == "hey"


def test_a_hosts_notification_handlers_run_after_ours(server, tmp_path):
    heard = []
    for method in ("initialize", "initialized", "textDocument/didSave", "shutdown", "exit"):
        server.feature(method)(lambda params, method=method: heard.append(method))

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params):
        heard.append(server.workspace.get_text_document(params.text_document.uri).source)

    file = tmp_path / "a.kw"
    (tmp_path / "closed.kw").write_text("WRONG")
    client = LocalClient(server=server).initialize(tmp_path)
    client.open(file, "PASS")
    client.change(file, span(0, 4), "T")
    client.notify("textDocument/didSave", about(file))
    assert client.troubled() == {file.as_uri(), (tmp_path / "closed.kw").as_uri()}
    client.request("shutdown")
    client.notify("exit")
    client.until(client.serving.done)
    assert heard == ["initialize", "initialized", "PASST", "textDocument/didSave", "shutdown", "exit"]


def test_a_hosts_handlers_can_be_cancelled_and_can_ask_the_client(server):
    @server.feature("mine/wait")
    async def wait(params):
        await asyncio.Event().wait()

    @server.feature("mine/ask")
    async def ask(params):
        return [await server.workspace_workspace_folders_async(None)]

    client = LocalClient(server=server).initialize()
    cancelled, at_shutdown = client.ask("mine/wait"), client.ask("mine/wait")
    assert client.request("mine/ask")["result"] == [None]
    client.notify("$/cancelRequest", {"id": cancelled})
    assert client.answer(cancelled)["error"]["code"] == -32800
    client.ask("shutdown")
    assert client.answer(at_shutdown)["error"]["code"] == -32800


@pytest.mark.parametrize("handler", [lambda params: 1 / 0, lambda params: {"not JSON"}])
def test_a_failing_handler_of_a_host_is_answered_and_logged(server, handler):
    server.feature("mine/fail")(handler)
    client = LocalClient(server=server).initialize()
    assert client.request("mine/fail")["error"]["code"] == -32603
    client.settle()
    assert ["Traceback" in message for message in client.log()] == [True]


def test_grammars_are_named_as_for_load(tmp_path, monkeypatch):
    (tmp_path / "far").mkdir()
    (tmp_path / "far/t.kwg").write_text(TURTLE)
    monkeypatch.chdir(tmp_path)
    client = LocalClient(server=kwls.create_server(["far/t.kwg", "kw"])).initialize()
    client.open(tmp_path / "near/a.turtle", "BACK\n")
    assert client.codes(tmp_path / "near/a.turtle") == ["unknown-statement"]
    assert client.sent("window/showMessage") == []
    with pytest.raises(TypeError, match="lists"):
        kwls.create_server("kw")


def test_a_host_runs_as_a_process_with_a_command_in_a_thread():
    with ProcessClient([sys.executable, "-c", HOST]) as client:
        client.initialize()
        answer = client.request("workspace/executeCommand", {"command": "double", "arguments": [21]})
        assert answer["result"] == 42
        client.notify("exit")
        assert (client.status(), client.process.stderr.read()) == (0, b"")


def test_a_host_may_give_the_streams(server):
    request, output = frame({"id": 1, "method": "initialize", "params": {"capabilities": {}}}), io.BytesIO()
    try:
        server.start_io(io.BytesIO(request), output)
    finally:
        gc.unfreeze()
    assert b'"hoverProvider": true' in output.getvalue()


def test_the_example_in_the_manual_counts_statements(tmp_path):
    manual, names = (Path(__file__).parents[2] / "docs/api.md").read_text(), {"kwls": kwls}
    exec(re.search(r"## The language server.*?```python(.*?)```", manual, re.DOTALL)[1], names)
    client, file = LocalClient(server=names["server"]).initialize(), tmp_path / "a.kw"
    client.open(file, "PASS\nPASS\n")
    (lens,) = client.request("textDocument/codeLens", about(file))["result"]
    assert client.request("workspace/executeCommand", lens["command"])["result"] == 2
