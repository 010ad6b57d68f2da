import asyncio
import os
import subprocess
import sys

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

from kwls.server.transports.stdio import feed_from_descriptor, feed_from_thread
from tests.server.clients import COMMAND, Client, ProcessClient, frame, span

NOISY = """
import os, sys
from kwls.analysis.project.workspace import Workspace
from kwls.server import serve
opening = Workspace.open
Workspace.open = lambda *args, **more: (print("noise"), os.write(1, b"din"), opening(*args, **more))
sys.exit(serve([]))
"""


def test_only_protocol_reaches_stdout_and_a_proper_end_gives_0(tmp_path):
    with ProcessClient([sys.executable, "-c", NOISY]) as client:
        client.write(frame(b"{oops"))
        client.initialize().open(tmp_path / "a.kw", "WRONG")
        client.until(lambda: client.shown)
        assert client.answer(None)["error"]["code"] == -32700
        client.request("shutdown")
        client.notify("exit")
        assert client.status() == 0
        assert client.process.stdout.read() == b""
        assert client.process.stderr.read() == b"noise\ndin"


def test_exit_without_shutdown_gives_1():
    with ProcessClient() as client:
        client.initialize().notify("exit")
        assert client.status() == 1


@pytest.mark.parametrize("pipe", ["stdin", "stdout"])
def test_the_server_ends_quietly_when_a_pipe_closes(pipe):
    with ProcessClient() as client:
        client.initialize().ask("unheard/of")
        getattr(client.process, pipe).close()
        if pipe == "stdout":
            client.flush()
        assert (client.process.wait(30), client.process.stderr.read()) == (1, b"")


def test_the_server_ends_when_its_client_dies():
    waiting = [sys.executable, "-c", "input()"]
    with subprocess.Popen(waiting, stdin=subprocess.PIPE) as editor, ProcessClient() as client:
        client.initialize(processId=editor.pid).request("unheard/of")
        editor.communicate(b"\n")
        assert client.status() == 1


@pytest.mark.parametrize("is_threaded", [False, True])
async def test_readers_tell_silence_from_the_end(is_threaded):
    (source, sink), stream = os.pipe(), asyncio.StreamReader()
    if is_threaded:
        feed_from_thread(stream, lambda: os.read(source, 99))
    else:
        feed_from_descriptor(stream, source)
    await asyncio.sleep(0)
    assert not stream.at_eof()
    os.write(sink, b"text")
    os.close(sink)
    assert [await stream.read(99), await stream.read(99)] == [b"text", b""]
    os.close(source)


def test_a_whole_conversation_may_come_from_a_file(tmp_path):
    client, script = Client(), tmp_path / "input"
    client.write = script.write_bytes
    client.ask("initialize", {"capabilities": {}})
    client.open(tmp_path / "a.kw", "PASS\n" * 500)
    hover = client.ask(
        "textDocument/hover",
        {"textDocument": {"uri": (tmp_path / "a.kw").as_uri()}, "position": span(0, 0)["start"]},
    )
    client.close(tmp_path / "a.kw")
    last = client.ask("shutdown")
    client.notify("exit")
    client.flush()
    with script.open("rb") as stdin:
        done = subprocess.run(COMMAND, stdin=stdin, capture_output=True, timeout=60)
    client.take(done.stdout)
    assert (done.returncode, done.stderr) == (0, b"")
    assert [each["result"]["range"] for each in client.answers(hover)] == [span(0, 0, 4)]
    assert [each["result"] for each in client.answers(last)] == [None]


@pytest.mark.parametrize(
    ("profile", "column"), [("visual-studio-code", 11), ("neovim@v0.11.0", 13), ("emacs", 10)]
)
async def test_editor_profiles(tmp_path, profile, column):
    client = await ClientServerConfig(server_command=COMMAND).start()
    uri = (tmp_path / "a.kw").as_uri()
    try:
        await client.initialize_session(types.InitializeParams(client_capabilities(profile)))
        item = types.TextDocumentItem(uri, "kw", 1, 'WRITE "😀" PASS\n')
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        (found,) = client.diagnostics[uri]
        assert found.range == types.Range(types.Position(0, column), types.Position(0, column + 4))
        change = types.TextDocumentContentChangePartial(found.range, '+ "b"')
        document = types.VersionedTextDocumentIdentifier(2, uri)
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        assert not client.diagnostics[uri]
    finally:
        await client.shutdown_session()
        await client.stop()
