"""The order in which messages, requests and slices of checking get their turns."""

import pytest

from kwls.analysis.incremental.document import Document
from tests.robustness.editor import CAPABILITIES, requests_at
from tests.server.clients import PUBLISH, ProcessClient, span

HOVER = "textDocument/hover"
LONG = "VAR total IS number\n" + "PASS\n" * 400 + "WRITE total"
ASKED_AGAIN = ("documentSymbol", "foldingRange", "inlayHint", "semanticTokens/full", "semanticTokens/range")


def test_a_hundred_queued_edits_give_one_list(tmp_path):
    file = tmp_path / "a.kw"
    with ProcessClient() as client:
        client.initialize().open(file, "WRITE 1")
        client.until(lambda: client.shown)
        for _ in range(100):
            client.change(file, span(0, 7), "1")
        client.until(lambda: client.sent(PUBLISH)[-1]["version"] == 101)
        assert [each["version"] for each in client.sent(PUBLISH)] == [1, 101]


def test_edits_that_arrive_in_pieces_without_a_pause_give_one_list(start, tmp_path):
    client, file = start(), tmp_path / "a.kw"
    client.open(file, "WRITE 1")
    client.settle()
    for _ in range(5):
        client.change(file, span(0, 7), "1")
        client.flush(wait=False)
    client.settle()
    assert [each["version"] for each in client.sent(PUBLISH)] == [1, 6]


def test_a_cancelled_request_is_answered_within_a_few_slices(start, tmp_path, monkeypatch):
    client, file, slices, work = start(), tmp_path / "a.kw", [], Document.work
    monkeypatch.setattr(Document, "work", lambda self, lines: (lines and slices.append(1), work(self, lines)))
    client.open(file, "PASS\n" * 5_000)
    waiting = client.ask(HOVER, requests_at(file, 0, 0)[HOVER])
    client.until(lambda: len(slices) > 10)
    slices.clear()
    client.notify("$/cancelRequest", {"id": waiting})
    assert client.answer(waiting)["error"]["code"] == -32800
    assert len(slices) <= 4 and client.is_busy


@pytest.mark.parametrize("rounds", [0, 2])
def test_a_request_is_answered_from_its_own_text_though_an_edit_is_queued(start, tmp_path, rounds):
    client, file = start(capabilities=CAPABILITIES), tmp_path / "a.kw"
    for method, params in requests_at(file, 401, 8).items():
        if method.removeprefix("textDocument/") in (*ASKED_AGAIN, "workspace/symbol"):
            continue
        client.open(file, LONG)
        expected = client.request(method, params)["result"]
        client.close(file)
        client.open(file, LONG)
        waiting = client.ask(method, params)
        for _ in range(rounds):
            client.step()
        client.change(file, span(0, 0), "WRONG\n")
        assert client.answer(waiting).get("result", "refused") == expected, method
        assert client.codes(file) == ["unknown-statement"]
        client.close(file)


def test_what_waits_behind_an_edit_keeps_its_order_and_can_be_cancelled(start, tmp_path):
    client, file = start(), tmp_path / "a.kw"
    client.open(file, LONG)
    params = requests_at(file, 401, 8)[HOVER]
    first = client.ask(HOVER, params)
    client.change(file, span(0, 13, 19), "text")
    dropped, last = client.ask(HOVER, params), client.ask(HOVER, params)
    client.notify("$/cancelRequest", {"id": dropped})
    assert (client.answer(dropped)["error"]["code"], client.answers(first)) == (-32800, [])
    assert "number" in client.answer(first)["result"]["contents"]["value"]
    assert "text" in client.answer(last)["result"]["contents"]["value"]


def test_cancelling_a_request_lets_the_edit_behind_it_go(start, tmp_path):
    client, file = start(), tmp_path / "a.kw"
    client.open(file, "PASS\n" * 5_000)
    waiting = client.ask(HOVER, requests_at(file, 0, 0)[HOVER])
    client.change(file, None, "WRONG")
    client.step()
    client.notify("$/cancelRequest", {"id": waiting})
    assert client.codes(file) == ["unknown-statement"]
    assert [each["version"] for each in client.sent(PUBLISH)] == [2]


def test_an_id_that_is_in_use_is_refused(start, tmp_path):
    client, file = start(), tmp_path / "a.kw"
    client.open(file, LONG)
    for _ in range(2):
        client.send({"id": "same", "method": HOVER, "params": requests_at(file, 0, 0)[HOVER]})
    client.until(lambda: len(client.answers("same")) == 2)
    refusal, answer = client.answers("same")
    assert (refusal["error"]["code"], answer["result"]["range"]) == (-32600, span(0, 0, 3))


def test_a_request_and_a_notification_are_not_taken_for_each_other(start):
    client = start()
    client.notify("shutdown")
    assert [client.request(each)["error"]["code"] for each in ("exit", "kwls/refuse")] == [-32601, -32601]
