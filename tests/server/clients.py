"""Small raw clients: one that drives a server in this process, and one over real pipes."""

import asyncio
import atexit
import json
import os
import select
import subprocess
import sys
import weakref
from functools import cache
from itertools import count

from kwls.server import Server
from kwls.server.dispatch import GROUPS

COMMAND = [sys.executable, "-m", "kwls", "serve"]
PUBLISH = "textDocument/publishDiagnostics"
PULLING = {"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": True}}}
TURTLE = """kwls 1
language turtle
files "*.turtle"
token KEYWORD /[A-Z]+/ keyword
program <command*>
statements command
  FORWARD
"""


def frame(message):
    body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%b" % (len(body), body)


def uri_of(file):
    return file if isinstance(file, str) else file.as_uri()


def span(line, start, end=None, end_line=None):
    last = {"line": line if end_line is None else end_line, "character": start if end is None else end}
    return {"start": {"line": line, "character": start}, "end": last}


class Client:
    """Messages queue up until `flush`. `shown` is what an editor would show for each URI."""

    def __init__(self):
        self.received = []
        self.shown = {}
        self.versions = {}
        self._ids = count(1)
        self._outgoing = self._incoming = b""

    def send(self, message):
        self._outgoing += frame(message)

    def notify(self, method, params=None):
        self.send({"method": method, "params": params})

    def ask(self, method, params=None):
        identifier = next(self._ids)
        self.send({"id": identifier, "method": method, "params": params})
        return identifier

    def flush(self, **how):
        data, self._outgoing = self._outgoing, b""
        self.write(data, **how)

    def take(self, data):
        self._incoming += data
        while b"\r\n\r\n" in self._incoming:
            header, _, rest = self._incoming.partition(b"\r\n\r\n")
            length = int(header.removeprefix(b"Content-Length: ").split()[0])
            if len(rest) < length:
                return
            message, self._incoming = json.loads(rest[:length]), rest[length:]
            self.received.append(message)
            if message.get("method") == PUBLISH:
                self.shown[message["params"]["uri"]] = message["params"]["diagnostics"]
            elif "method" in message and "id" in message:
                self.send({"id": message["id"], "result": None})

    def answers(self, identifier):
        return [each for each in self.received if "method" not in each and each["id"] == identifier]

    def answer(self, identifier):
        self.until(lambda: self.answers(identifier))
        (only,) = self.answers(identifier)
        return only

    def request(self, method, params=None):
        return self.answer(self.ask(method, params))

    def sent(self, method):
        return [each.get("params") for each in self.received if each.get("method") == method]

    def initialize(self, *roots, capabilities=None, **more):
        folders = [{"uri": uri_of(root), "name": "root"} for root in roots]
        params = {"capabilities": capabilities or {}, "workspaceFolders": folders, **more}
        self.capabilities = self.request("initialize", params)["result"]["capabilities"]
        self.notify("initialized", {})
        return self

    def open(self, file, text, language="plaintext"):
        uri = uri_of(file)
        self.versions[uri] = 1
        item = {"uri": uri, "languageId": language, "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, file, where, text):
        self.change_all(file, [{"text": text, "range": where} if where else {"text": text}])

    def change_all(self, file, changes):
        uri = uri_of(file)
        self.versions[uri] += 1
        item = {"uri": uri, "version": self.versions[uri]}
        self.notify("textDocument/didChange", {"textDocument": item, "contentChanges": changes})

    def close(self, file):
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri_of(file)}})

    def touched(self, *paths):
        changes = [{"uri": path.as_uri(), "type": 2 if path.exists() else 3} for path in paths]
        self.notify("workspace/didChangeWatchedFiles", {"changes": changes})


@cache
def _event_loop():
    """All servers in this process share one, which runs only while a client steps it."""
    runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
    atexit.register(runner.close)
    return runner.get_loop()


def _run_one_round(first=lambda: None):
    loop = _event_loop()
    loop.call_soon(first)
    loop.stop()
    loop.run_forever()


class LocalClient(Client):
    """Each round of the event loop does at most one slice of checking, and one of each request."""

    def __init__(self, grammars=(), groups=(), server=None):
        super().__init__()
        self.server = server or Server(grammars, groups=(*GROUPS, *groups))
        written, connected = [], []
        _run_one_round(lambda: connected.extend(self.server.connect(written.append)))
        self._written, (self._source, self.serving) = written, connected
        weakref.finalize(self, self.server.shutdown).atexit = False

    @property
    def session(self):
        return self.server.dispatcher.sessions[0]

    @property
    def is_busy(self):
        return any(each.background.is_busy for each in self.server.dispatcher.sessions)

    def write(self, data, wait=True):
        """One round of the event loop finds the bytes, and the next reads them."""
        if data:
            _run_one_round(lambda: self._source.feed_data(data))
            if wait:
                _run_one_round()

    def step(self, enough=lambda: False):
        self.flush()
        _run_one_round()
        while self._written and not enough():
            self.take(self._written.pop(0))

    def until(self, condition):
        for _ in range(5_000):
            if condition():
                return
            self.step(condition)
        raise AssertionError("the server never got there")

    def settle(self):
        self.until(
            lambda: not (self._outgoing or self._written or self.server.protocol.inbox or self.is_busy)
        )

    def diagnostics(self, file):
        self.settle()
        return self.shown[uri_of(file)]

    def codes(self, file):
        return [each["code"] for each in self.diagnostics(file) if each["severity"] == 1]

    def troubled(self):
        self.settle()
        return {uri for uri in self.shown if self.codes(uri)}

    def text(self, file):
        self.settle()
        return self.session.workspace.text(self.session.client.path_from_client(uri_of(file)))

    def log(self):
        return [each["message"] for each in self.sent("window/logMessage")]


class ProcessClient(Client):
    def __init__(self, command=COMMAND):
        super().__init__()
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.process.kill()
        self.process.__exit__(*details)

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def until(self, condition):
        while not condition():
            self.flush()
            assert select.select([self.process.stdout], [], [], 30)[0], "the server is silent"
            data = os.read(self.process.stdout.fileno(), 1 << 16)
            assert data, self.process.stderr.read().decode()
            self.take(data)

    def status(self):
        self.flush()
        return self.process.wait(30)
