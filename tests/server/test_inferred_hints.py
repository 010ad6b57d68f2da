from tests.features.typed.samples import grammar
from tests.server.clients import span
from tests.server.test_grammar_requests import HINTS, REFRESHING, TOKENS


def test_a_change_of_inferred_types_refreshes_hints_but_not_colours(start, tmp_path):
    (tmp_path / "guessed.kwg").write_text(grammar("guessed"), encoding="utf-8")
    client, file = start(tmp_path, capabilities=REFRESHING), tmp_path / "a.guessed"
    client.open(file, "LET a = 1\nLET b = [a]\n")

    def refreshes_after(where, text):
        client.settle()
        client.received.clear()
        client.change(file, where, text)
        client.settle()
        return len(client.sent(HINTS)), len(client.sent(TOKENS))

    assert refreshes_after(span(2, 0), "# A remark.") == (0, 0)
    assert refreshes_after(span(0, 8, 9), '"one"') == (1, 0)
