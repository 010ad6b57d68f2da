"""Real VS Code: code-server, in a page of Chromium."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlencode

from playwright.sync_api import expect

ROOT = Path(__file__).parents[3]
SCREENSHOTS = ROOT / "build/screenshots"
PATIENCE = 90
SETTINGS = {
    "telemetry.telemetryLevel": "off",
    "update.mode": "none",
    "extensions.autoCheckUpdates": False,
    "extensions.ignoreRecommendations": True,
    "workbench.enableExperiments": False,
    "workbench.startupEditor": "none",
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.editor.languageDetection": False,
    "chat.disableAIFeatures": True,
    "git.enabled": False,
    "files.autoSave": "off",
    "security.workspace.trust.startupPrompt": "never",
    "editor.minimap.enabled": False,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.editContext": False,
    "editor.hover.above": False,
    "breadcrumbs.enabled": False,
}

expect.set_options(timeout=PATIENCE * 1000)


def eventually(find, pause=time.sleep):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, "it never happened"
        pause(0.1)
    return found


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def _environment(home):
    """The only Python is one that has no kwls installed. PYTHONPATH leads to the workspace, as a trap."""
    (home / "bin").mkdir()
    (home / "bin/python3").symlink_to(Path(sys.executable).resolve())
    for tool in ("sh", "bash", "uname"):
        (home / "bin" / tool).symlink_to(shutil.which(tool))
    return {
        "HOME": str(home),
        "PATH": str(home / "bin"),
        "PYTHONPATH": str(home / "project"),
        "EXTENSIONS_GALLERY": "{}",
    }


@contextmanager
def code_server(home, extensions, *, trusted=True):
    """Gives its address."""
    write(home, {"data/User/settings.json": json.dumps(SETTINGS)})
    entry = Path(os.environ["KWLS_CODE_SERVER"], "out/node/entry.js")
    folders = ["--user-data-dir", home / "data", "--extensions-dir", home / "extensions"]
    command, log = [shutil.which("node"), entry, *folders], home / "code-server.log"
    options = [
        "--bind-addr",
        "127.0.0.1:0",
        "--auth",
        "none",
        "--disable-telemetry",
        "--disable-update-check",
    ]
    options += ["--disable-proxy", "--disable-workspace-trust"][: 1 + trusted]
    with log.open("wb") as output:
        how = {"env": _environment(home), "stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        installs = [word for each in extensions for word in ("--install-extension", each)]
        assert subprocess.run([*command, *installs], timeout=300, **how).returncode == 0, log.read_text()
        server = subprocess.Popen([*command, *options], start_new_session=True, **how)
    try:
        yield eventually(lambda: re.search(r"listening on (http://127\.0\.0\.1:\d+)", log.read_text()))[1]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()


class Workbench:
    """Does what a user would, and waits for the effect of each step."""

    def __init__(self, page, address, folder, workspace=None):
        self.page, self.folder, self.keyboard = page, folder, page.keyboard
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(f"{address}/?{urlencode({'workspace': workspace} if workspace else {'folder': folder})}")
        self.editor = page.locator(".editor-group-container.active .editor-instance > .monaco-editor")
        self.text = self.editor.locator(".view-lines").first
        self.squiggles = self.editor.locator(".squiggly-error")
        self.status = page.locator(".statusbar")
        self.problems = page.locator("[id='status.problems']")
        self.picker = page.locator(".quick-input-widget")
        page.locator(".explorer-folders-view .monaco-list-row").first.wait_for()

    def until(self, find):
        return eventually(find, lambda seconds: self.page.wait_for_timeout(seconds * 1000))

    def insist(self, action, locator):
        """For what VS Code works out once, when asked, and so misses if it is asked too early."""

        def attempt():
            action()
            with suppress(AssertionError):
                expect(locator.first).to_be_visible(timeout=3000)
                return True
            self.keyboard.press("Escape")
            return False

        self.until(attempt)

    def pick(self, typed, label):
        row = self.picker.locator(".monaco-list-row", has_text=label)

        def ask():
            self.keyboard.press("F1")
            self.picker.locator("input[type=text]").fill(typed)

        self.insist(ask, row)
        row.first.click()
        # Left there, it would bring up tooltips.
        self.page.mouse.move(0, 0)

    def command(self, title):
        self.pick(f">{title}", title)

    def open(self, name, line=1, column=1):
        self.pick(f"{self.folder / name}:{line}:{column}", Path(name).name)
        expect(self.editor).to_have_attribute(
            "data-uri", re.compile(f"/{re.escape(quote(Path(name).name))}$")
        )
        expect(self.status).to_contain_text(f"Ln {line}, Col {column}")
        expect(self.editor).to_have_class(re.compile(r"\bfocused\b"))

    def expect_language(self, status):
        expect(self.status).to_contain_text(status)

    def expect_errors(self, count):
        """In the whole workspace."""
        expect(self.problems).to_have_text(re.compile(rf"^\s*{count}\s"))

    def hover(self, text):
        found = self.page.locator(".monaco-hover:visible", has_text=text)
        self.insist(lambda: self.command("Show or Focus Hover"), found)
        return found.first

    def colour(self, word):
        token = self.text.locator("span > span", has_text=word).first
        return token.evaluate("token => getComputedStyle(token).color")

    def servers(self):
        """The ids of the processes that run a server from one of this window's extensions."""
        found = set()
        for file in Path("/proc").glob("[0-9]*/cmdline"):
            with suppress(OSError):
                words = file.read_bytes()
                if words.endswith(b"/server\0serve\0") and bytes(self.folder.parent) in words:
                    found.add(int(file.parent.name))
        return found

    def screenshot(self, name):
        self.page.screenshot(path=SCREENSHOTS / f"{name}.png")
