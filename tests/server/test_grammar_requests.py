from tests.server.clients import TURTLE, span

REFRESHING = {
    "workspace": {"semanticTokens": {"refreshSupport": True}, "inlayHint": {"refreshSupport": True}}
}
TOKENS, HINTS = "workspace/semanticTokens/refresh", "workspace/inlayHint/refresh"


def refreshes(client):
    """Since the last call."""
    client.settle()
    counts = len(client.sent(TOKENS)), len(client.sent(HINTS))
    client.received = [each for each in client.received if each.get("method") not in (TOKENS, HINTS)]
    assert counts[0] == counts[1]
    return counts[0]


def test_requests_about_a_grammar(start, tmp_path):
    grammar, client = tmp_path / "turtle.kwg", start(tmp_path)
    client.open(grammar, TURTLE + '  "😀" <command>\n')

    def ask(method, line=7, column=9, **more):
        place = {"textDocument": {"uri": grammar.as_uri()}, "position": {"line": line, "character": column}}
        answer = client.request(f"textDocument/{method}", {**place, **more})
        return answer["result"] if "result" in answer else answer["error"]["message"]

    uses = [span(4, 9, 16), span(5, 11, 18), span(7, 8, 15)]
    assert [each["label"] for each in ask("completion")["items"]] == ["KEYWORD", "command", "newline"]
    assert "a statement type" in ask("hover")["contents"]["value"]
    assert ask("definition")["range"] == uses[1]
    assert [each["range"] for each in ask("references", context={"includeDeclaration": False})] == uses[::2]
    assert [each["kind"] for each in ask("documentHighlight")] == [2, 3, 2]
    assert ask("prepareRename") == uses[2]
    assert [each["range"] for each in ask("rename", newName="order")["changes"][grammar.as_uri()]] == uses
    assert ask("rename", newName="KEYWORD").startswith("KEYWORD is already a token")
    last_line = ask("semanticTokens/range", range=span(7, 0, 9))["data"]
    assert (last_line[:3], last_line[5:8]) == ([7, 2, 4], [0, 6, 7])
    assert ask("semanticTokens/full")["data"][-9:] == last_line[1:]
    assert [each["name"] for each in ask("documentSymbol")][:3] == ["KEYWORD", "command", "FORWARD"]
    assert ask("foldingRange") == [{"startLine": 5, "endLine": 7}]
    assert ask("signatureHelp") is None
    client.change(grammar, span(7, 8, 15), "comand")
    (action,) = ask("codeAction", range=span(7, 9), context={"diagnostics": []})
    assert action["edit"]["changes"][grammar.as_uri()] == [{"range": span(7, 8, 14), "newText": "command"}]


def test_programs_follow_their_grammar_and_are_refreshed(start, tmp_path):
    grammar, program = tmp_path / "turtle.kwg", tmp_path / "a.turtle"
    client = start(tmp_path, capabilities=REFRESHING)
    client.open(program, "BACK\n")
    assert refreshes(client) == 0
    grammar.write_text(TURTLE)
    client.touched(grammar)
    assert (client.codes(program), refreshes(client)) == (["unknown-statement"], 1)

    client.open(grammar, TURTLE)
    for column, letter in enumerate("  BACK"):
        client.change(grammar, span(7, column), letter)
    assert (client.codes(program), refreshes(client)) == ([], 1)

    client.change(grammar, span(7, 6), " <")
    client.change(program, span(1, 0), "LEFT\n")
    assert (client.codes(program), refreshes(client)) == (["unknown-statement"], 0)
    assert client.diagnostics(program)[0]["range"] == span(1, 0, 4)


def test_only_what_an_importer_can_see_brings_a_refresh(start, tmp_path):
    grammar, library = tmp_path / "turtle.kwg", tmp_path / "b.turtle"
    grammar.write_text(
        f"{TURTLE}  USE <PATH imports>\n  PEN <NAME declares pen>\n  TAKE <NAME uses pen>\n"
        "token NAME /[a-z]+/\ntoken PATH quoted '\"'\nnames pen exported\n"
    )
    client = start(tmp_path, capabilities=REFRESHING)
    client.open(library, "\n\n")
    client.open(tmp_path / "a.turtle", 'USE "b.turtle"\nTAKE red\n')
    refreshes(client)
    client.change(library, span(0, 0), "FORWARD")
    assert refreshes(client) == 0
    client.change(library, span(1, 0), "PEN red")
    assert refreshes(client) == 1


def test_refreshes_wait_for_the_answer_and_need_the_capability(start, tmp_path):
    grammar = tmp_path / "turtle.kwg"
    client, plain = start(tmp_path, capabilities=REFRESHING), start(tmp_path)
    for each in (client, plain):
        each.open(tmp_path / "a.turtle", "BACK\n")
        each.open(grammar, TURTLE)
    assert refreshes(plain) == 0
    held, send = [], client.send
    client.send = lambda message: (send if "method" in message else held.append)(message)
    for word in ("BACK", "LEFT", "RIGHT"):
        client.settle()
        client.change(grammar, span(7, 0), f"  {word}\n")
    assert refreshes(client) == 1
    for answer in held.copy():
        send(answer)
    assert refreshes(client) == 1
