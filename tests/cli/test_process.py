"""What only a real process shows."""

import os
import signal
import subprocess
import sys
from subprocess import PIPE

import pytest

from kwls.cli.output import progress

KWLS = [sys.executable, "-m", "kwls"]


def test_check_imports_nothing_of_lsp_and_suits_an_ascii_console(tmp_path):
    (tmp_path / "é.kw").write_text("WRITE 日本\n", encoding="utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii", "PYTHONPROFILEIMPORTTIME": "1"}
    result = subprocess.run([*KWLS, "check"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 1
    assert r"\xe9.kw:1:7" in result.stdout
    assert "kwls.analysis" in result.stderr
    assert not [name for name in ("Traceback", "pygls", "lsprotocol", "multiproc") if name in result.stderr]


@pytest.mark.parametrize("format", ["text", "github"])
def test_pipes_get_utf_8_whatever_the_system_gives_them(tmp_path, format):
    (tmp_path / "a.kw").write_text("WRITE 日本é\n", encoding="utf-8")
    as_on_windows = (
        "import sys; from kwls.cli import main\n"
        "for stream in (sys.stdout, sys.stderr): stream.reconfigure(encoding='cp1252')\n"
        "main()"
    )
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    command = [sys.executable, "-c", as_on_windows, "check", "--format", format, "a.kw", "語.kw"]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert "日本é is not defined" in result.stdout.decode()
    assert "語.kw does not exist" in result.stderr.decode()


def test_a_closed_pipe(tmp_path):
    (tmp_path / "a.kw").write_text("PASS\n")
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*KWLS, "check", "--format=json"], cwd=tmp_path, stdout=writing, stderr=PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (2, b"")


def test_streams_that_are_closed_from_the_start():
    result = subprocess.run(["sh", "-c", '"$@" <&- >&-', "sh", *KWLS, "parse", "kw"], stderr=PIPE)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_parse_answers_each_line_at_once_and_ends_quietly_on_ctrl_c():
    def hear_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE}
    with subprocess.Popen([*KWLS, "parse", "kw"], **pipes, bufsize=0, preexec_fn=hear_interrupts) as process:
        process.stdin.write(b"1 + 2\n")
        assert process.stdout.readline() == b"ok\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")


@pytest.mark.parametrize("on_terminal", [True, False])
def test_progress_is_for_terminals(kwls, monkeypatch, on_terminal):
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr(progress, "is_terminal", lambda stream: on_terminal)
    shown = kwls("check", files={"a.kw": "PASS\n", "b.kw": "PASS\n"}).stderr
    assert ("of 2 files" in shown, shown.endswith(" \r")) == (on_terminal, on_terminal)


def test_serve_takes_what_editors_pass(kwls, monkeypatch):
    calls = []
    monkeypatch.setattr("kwls.server.serve", lambda grammars: calls.append(grammars) or 1)
    result = kwls("serve", "--stdio", "--clientProcessId=7", "--grammar", "kw")
    assert (result.exit_code, [[path.name for path in call] for call in calls]) == (1, [["kw.kwg"]])
