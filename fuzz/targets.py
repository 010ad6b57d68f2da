"""What must hold for any case. `Target.run` raises if it doesn't."""

import re
from pathlib import Path
from random import Random

from fuzz.cases import BETWEEN, LOADER
from fuzz.subjects import LANGUAGES, manual, subject
from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.diagnostics import diagnostics_of
from kwls.features.formatting.edits import _shared_length
from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.loader import load_grammar
from kwls.text.decoding import read_text
from kwls.text.lines import split_lines
from tests.features.readings import assert_formats_soundly
from tests.robustness.editor import CAPABILITIES, ask, requests_at
from tests.server.clients import LocalClient, span

TARGETS = (LOADER, *LANGUAGES)

_FEW_REQUESTS = 5
_LEAVES_THE_FOLDER = re.compile(r"(?im)^.*(import|extends).*/")


class Target:
    """`folder` must be empty."""

    def __init__(self, name: str, folder: Path) -> None:
        self._name, self._folder = name, folder
        self._client: LocalClient | None = None

    def run(self, case: str, *, quickly: bool = False) -> None:
        """Going `quickly` makes only a few of the requests."""
        if _LEAVES_THE_FOLDER.search(case):
            return
        first, _, second = "\n".join(split_lines(case)).partition(BETWEEN)
        self._load(first, second) if self._name == LOADER else self._edit(first, second, quickly)

    def _load(self, grammar: str, program: str) -> None:
        path = self._folder / "fuzzed.kwg"
        texts = {self._folder / f"{each.name}.kwg": each.grammar for each in manual()} | {path: grammar}
        loaded = load_grammar(path, lambda each: texts[each] if each in texts else read_text(each).text)
        for each in loaded.diagnostics:
            assert each.message and each.range.start <= each.range.end, each
            assert each.range.end.line <= grammar.count("\n"), each
        assert (loaded.language is None) == any(each.severity == "error" for each in loaded.diagnostics)
        if loaded.language:
            document = Document(self._folder / "program", loaded.language, program)
            document.work()
            for each in diagnostics_of(document)[:3]:
                each.fixes()
            assert_formats_soundly(document)

    def _new_client(self) -> LocalClient:
        """It is told of the grammar, which may be opt-in."""
        grammar = bundled_grammars().get(self._name)
        if grammar is None:
            grammar = self._folder / f"{self._name}.kwg"
            grammar.write_text(subject(self._name).grammar, encoding="utf-8")
        return LocalClient([grammar]).initialize(capabilities=CAPABILITIES)

    def _edit(self, before: str, after: str, quickly: bool) -> None:
        # A server that a case has failed in is not used again.
        client, self._client = self._client or self._new_client(), None
        file = self._folder / subject(self._name).file
        client.open(file, after)
        fresh = client.diagnostics(file)
        client.close(file)
        client.open(file, before)
        client.settle()
        start = _shared_length(before, after)
        kept = _shared_length(before[start:][::-1], after[start:][::-1])
        first, last = _place(before, start), _place(before, len(before) - kept)
        client.change(file, span(*first, last[1], last[0]), after[start : len(after) - kept])
        assert client.diagnostics(file) == fresh, "an edit gives other diagnostics than a fresh analysis"

        places = [_place(after, len(after) - kept)]
        places += (
            (each["range"]["start"]["line"], each["range"]["start"]["character"]) for each in fresh[:1]
        )
        requests = [each for place in places for each in requests_at(file, *place).items()]
        for request in Random(after).sample(requests, _FEW_REQUESTS) if quickly else requests:
            ask(client, *request)
        assert (client.text(file), client.diagnostics(file)) == (after, fresh), "a request left a trace"
        assert_formats_soundly(client.session.workspace.documents[file])
        client.close(file)
        self._client = client


def _place(text: str, offset: int) -> tuple[int, int]:
    lines = text[:offset].split("\n")
    return len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2
