"""`make fuzz`. Once a finding is mended, copy its .txt file to tests/robustness/findings/TARGET/."""

import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from fuzz.targets import TARGETS

_FOLDER = Path(__file__).resolve().parent / "build"


def _fuzz(target: str, seconds: int) -> bool:
    findings, log = _FOLDER / "findings" / target, _FOLDER / f"{target}.log"
    # What failed in an earlier run is in the corpus, and is found again unless it was mended.
    (corpus := _FOLDER / "corpus" / target).mkdir(parents=True, exist_ok=True)
    for path in findings.glob("*.txt"):
        shutil.copy(path, corpus)
    shutil.rmtree(findings, ignore_errors=True)
    with log.open("wb") as output:
        command = [sys.executable, "-m", "fuzz.worker", target, str(_FOLDER), str(seconds)]
        status = subprocess.run(command, stdout=output, stderr=output, check=False).returncode
    runs = re.search(r"Done (\d+) runs", log.read_text(errors="replace"))
    found = sorted(path for path in findings.glob("*") if path.suffix != ".log")
    outcome = f"{int(runs[1]):,} cases" if runs and not status else f"ended early (see {log})"
    click.echo("\n  ".join([f"{target}: {outcome}, {len(found)} findings", *map(str, found)]))
    return not status and not found


@click.command()
@click.argument("targets", nargs=-1, type=click.Choice(TARGETS))
@click.option(
    "--seconds", type=click.IntRange(min=1), default=600, show_default=True, help="For each target."
)
@click.option("--jobs", type=click.IntRange(min=1), default=2, show_default=True, help="Targets at a time.")
def main(targets: tuple[str, ...], seconds: int, jobs: int) -> None:
    """Fuzz the grammar loader, and the analysis of each bundled language and each layout."""
    with ThreadPoolExecutor(jobs) as pool:
        passed = list(pool.map(lambda target: _fuzz(target, seconds), targets or TARGETS))
    sys.exit(not all(passed))


main()
