"""Lexing only a window for a hole with local tokens gives the tokens of lexing all the rest."""

from random import Random

from kwls.analysis.holes import local_tokens
from kwls.analysis.queries.recording import tree_at
from tests.markers import project

PIECES = (
    "Ctrl+Alt+C",
    "Output a/b.gif",
    'Source a"b',
    "Sleep 1s",
    "Enter",
    'Type "x # y"',
    "Wait /a b/",
    "# c",
    "Alt+",
)


def test_any_window_gives_the_same_result(monkeypatch):
    rng = Random(1)
    text = "\n".join(" ".join(rng.choices(PIECES, [5, 5, 1, 5, 5, 5, 5, 1, 1], k=8)) for _ in range(150))
    results = []
    for window in (1, 3, 1000):
        monkeypatch.setattr(local_tokens, "_FIRST_WINDOW", window)
        with project(text, "a.tape") as (workspace, path, _):
            lines = [tree_at(workspace.document(path), number).tokens for number in range(150)]
            results.append(
                (workspace.diagnostics(path), [(each.kinds, each.starts, each.comment) for each in lines])
            )
    assert results[0] == results[1] == results[2]
    assert 10 < len(results[0][0]) < 100
