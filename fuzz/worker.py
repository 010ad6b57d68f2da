"""Fuzzes one target with Atheris: python -m fuzz.worker TARGET FOLDER SECONDS."""

import re
import sys
import traceback
from hashlib import sha256
from pathlib import Path
from random import Random

import atheris

# Watching code makes it many times slower. The engines have random tests of their own.
_WATCHED = ["kwls"]
_TOO_HOT = ["kwls.server", "kwls.text", "kwls.grammar.lexing.regexes", "kwls.grammar.lexing.regex_graph"]
_LONGEST_CASE = 20_000
_SECONDS_FOR_A_CASE = 60


def main(name: str, folder: Path, seconds: str) -> None:
    from fuzz.cases import mutated, seeds, shrunk
    from fuzz.targets import Target

    corpus, findings, scratch = (folder / each / name for each in ("corpus", "findings", "scratch"))
    for each in (corpus, findings, scratch):
        each.mkdir(parents=True, exist_ok=True)
    donors, target, known = seeds(name), Target(name, scratch), set()
    (scratch / "kwls.toml").touch()
    for number, seed in enumerate(donors):
        (corpus / f"seed-{number}").write_bytes(seed.encode())

    def failure(case: str, quickly: bool = False) -> str:
        try:
            target.run(case, quickly=quickly)
        except Exception:
            return traceback.format_exc()
        return ""

    def try_case(data: bytes) -> None:
        case = data.decode(errors="replace")
        if (trace := failure(case, quickly=True)) and _kind(trace) not in known:
            kind = _kind(trace)
            known.add(kind)
            path = findings / f"{sha256(kind.encode()).hexdigest()[:8]}.txt"
            path.write_bytes(case.encode())
            case = shrunk(case, lambda smaller: _kind(failure(smaller)) == kind)
            path.write_bytes(case.encode())
            path.with_suffix(".log").write_text(failure(case) or trace, encoding="utf-8")

    def mutate(data: bytes, longest: int, seed: int) -> bytes:
        return mutated(data.decode(errors="replace"), donors, Random(seed), name).encode()[:longest]

    options = [
        f"-max_total_time={seconds}",
        f"-max_len={_LONGEST_CASE}",
        "-len_control=0",
        f"-timeout={_SECONDS_FOR_A_CASE}",
        f"-report_slow_units={_SECONDS_FOR_A_CASE}",
        f"-artifact_prefix={findings}/",
    ]
    atheris.Setup([sys.argv[0], *options, str(corpus)], try_case, custom_mutator=mutate)
    atheris.Fuzz()


def _kind(trace: str) -> str:
    """Failures are alike if they end in the same two places."""
    return " ".join(re.findall(r'File ".*", line \d+', trace)[-2:])


if __name__ == "__main__":
    # Some modules are imported only when a case needs them, so this lasts for the whole run.
    with atheris.instrument_imports(include=_WATCHED, exclude=_TOO_HOT):
        main(sys.argv[1], Path(sys.argv[2]), sys.argv[3])
