"""`kwls serve --tcp` and `--ws`."""

import json
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import kwls
from tests.robustness.commands import run
from tests.server.clients import COMMAND, Client, frame

INITIALIZE = {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}
PAGE = "http://localhost:8080"


@contextmanager
def listening(*options):
    """Gives the process and its port."""
    with subprocess.Popen([*COMMAND, *options], stderr=subprocess.PIPE, text=True) as process:
        try:
            address, _, port = process.stderr.readline().rpartition(":")
            assert address == f"kwls: listening on {options[0][2:]}://127.0.0.1"
            yield process, int(port)
        finally:
            process.kill()


class TcpClient(Client):
    def __init__(self, port):
        super().__init__()
        self.connection = socket.create_connection(("127.0.0.1", port), timeout=30)
        self.write = self.connection.sendall

    def read(self):
        data = self.connection.recv(1 << 16)
        assert data, "the server closed the connection"
        return data

    def until(self, condition):
        while not condition():
            self.flush()
            self.take(self.read())


class WebSocketClient(TcpClient):
    def __init__(self, port, origin=None):
        Client.__init__(self)
        self.connection = connect(f"ws://127.0.0.1:{port}", origin=origin, proxy=None).__enter__()
        self.write = lambda data: None

    def send(self, message):
        self.connection.send(json.dumps({"jsonrpc": "2.0", **message}))

    def read(self):
        text = self.connection.recv(30)
        assert isinstance(text, str)
        return frame(text.encode())


BOTH = pytest.mark.parametrize(("option", "kind"), [("--tcp", TcpClient), ("--ws", WebSocketClient)])


@BOTH
def test_a_session_from_start_to_end(tmp_path, option, kind):
    with listening(option, "0") as (process, port):
        client, file = kind(port).initialize(), tmp_path / "a.kw"
        client.open(file, f"# {'é' * 600_000}\nWRONG")
        client.until(lambda: client.shown)
        assert [each["code"] for each in client.shown[file.as_uri()]][-1:] == ["unknown-statement"]
        last = client.ask("shutdown")
        client.notify("exit")
        assert client.answer(last)["result"] is None
        assert (process.wait(30), process.stderr.read()) == (0, "")
        client.connection.close()


@BOTH
def test_the_server_ends_when_its_client_leaves_but_not_for_a_silent_caller(option, kind):
    with listening(option, "0") as (process, port):
        kind(port).connection.close()
        idle = kind(port)
        kind(port).initialize().connection.close()
        assert (process.wait(30), process.stderr.read()) == (1, "")
        idle.connection.close()


@pytest.mark.parametrize("first_line", [b"POST / HTTP/1.1", b"POST /content-length:1 HTTP/1.1"])
def test_an_http_request_is_not_obeyed_and_does_not_take_the_port(first_line):
    with listening("--tcp", "0") as (_, port):
        with socket.create_connection(("127.0.0.1", port), timeout=30) as page:
            page.sendall(
                first_line + b"\r\nHost: 127.0.0.1\r\nContent-Type: text/plain\r\n" + frame(INITIALIZE)
            )
            with suppress(ConnectionResetError):
                assert page.recv(99) == b""
        client = TcpClient(port).initialize()
        assert client.capabilities["hoverProvider"]
        client.connection.close()


@pytest.mark.parametrize("allowed", [None, "HTTP://localhost:8080/"])
def test_a_page_needs_its_origin_allowed(allowed):
    with listening("--ws", "0", *(["--allow-origin", allowed] if allowed else [])) as (_, port):
        for origin in ["null", "http://localhost:8081", f"http://127.0.0.1:{port}"] + [PAGE] * (not allowed):
            with pytest.raises(InvalidStatus, match="403"):
                WebSocketClient(port, origin)
        client = WebSocketClient(port, PAGE if allowed else None).initialize()
        assert client.capabilities["hoverProvider"]
        client.connection.close()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--tcp 1 --ws 2", "only one of"),
        ("--tcp 0 --stdio", "only one of"),
        ("--tcp 70000", "not in the range"),
        ("--tcp 0 --allow-origin http://localhost", "is for --ws"),
        ("--ws 0 --allow-origin null", "null is not an origin"),
        ("--ws 0 --allow-origin http://localhost/page", "is not an origin"),
    ],
)
def test_bad_options(arguments, message):
    result = run("serve", *arguments.split())
    assert (result.exit_code, message in result.stderr) == (2, True)


@pytest.mark.parametrize("option", ["--tcp", "--ws"])
def test_a_port_that_is_in_use(option):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = subprocess.run([*COMMAND, option, str(port)], capture_output=True, text=True, timeout=60)
    message = f"kwls: can't listen on 127.0.0.1:{port}: address already in use\n"
    assert (done.returncode, done.stderr) == (2, message)


def test_a_missing_extra_is_named():
    code = "import sys; sys.modules['websockets'] = None; from kwls.cli import main; main()"
    command = [sys.executable, "-c", code, "serve", "--ws", "0"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr.count("\n"), "kwls[ws]" in done.stderr) == (2, 1, True)


@pytest.mark.parametrize("method", ["start_tcp", "start_ws"])
def test_a_host_cannot_listen_on_all_addresses(method):
    with pytest.raises(ValueError, match=r"127\.0\.0\.1 only"):
        getattr(kwls.create_server(), method)("", 0)
