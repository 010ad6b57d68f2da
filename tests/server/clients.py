"""Small raw clients: one that drives a server in this process, and one over real pipes."""

import json
import os
import select
import subprocess
import sys
from itertools import count

from kwls.server.dispatch import GROUPS, Server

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

    def flush(self):
        data, self._outgoing = self._outgoing, b""
        self.write(data)

    def take(self, data):
        self._incoming += data
        while b"\r\n\r\n" in self._incoming:
            header, _, rest = self._incoming.partition(b"\r\n\r\n")
            length = int(header.removeprefix(b"Content-Length: "))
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


class LocalClient(Client):
    def __init__(self, grammars=(), groups=()):
        super().__init__()
        self.server = Server(self.take, grammars, (*GROUPS, *groups))
        self.write = self.server.receive

    def step(self):
        self.flush()
        self.server.work()

    def until(self, condition):
        for _ in range(5_000):
            if condition():
                return
            self.step()
        raise AssertionError("the server never got there")

    def settle(self):
        self.until(lambda: not self._outgoing and not self.server.is_busy)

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
        return self.server.session.workspace.text(self.server.session.client.path_from_client(uri_of(file)))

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
