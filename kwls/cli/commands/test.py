"""`kwls test`."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from kwls.cli.checking.targets import roots_for
from kwls.cli.corpus.format import SUFFIX, Case, Malformed, read_cases
from kwls.cli.corpus.running import Changes, Runner
from kwls.cli.grammars import grammar_option, locate, read_grammar
from kwls.cli.output.terminal import Failure, Status, counted, visible, wants_colour
from kwls.text.decoding import Unreadable, read_text
from kwls.text.folders import files_under
from kwls.text.lines import LINE_BREAK, split_lines
from kwls.text.paths import identity
from kwls.text.saving import replace_file

_CONTEXT = 4
_COLOURS = {"-": "red", "+": "green"}


@click.command("test")
@click.argument("paths", metavar="[PATH]...", nargs=-1)
@grammar_option
@click.option("--update", is_flag=True, help="Rewrite the wrong marks and trees.")
def command(paths: tuple[str, ...], grammars: tuple[str, ...], update: bool) -> None:
    """Run corpus tests: texts with their errors or trees.

    A PATH is a .kwt file or a folder; the default is the current folder. The exit status is 0 if all cases
    pass or were updated, 1 if any fails, and 2 if some could not be run.
    """
    paths = paths or (os.curdir,)
    for grammar in grammars:
        read_grammar(grammar)
    files = _test_files(paths)
    if not files:
        raise Failure(f"nothing to test: there is no {SUFFIX} file in {', '.join(paths)}")
    run = _Run(Runner(roots_for(paths), list(map(locate, grammars))), update)
    is_complete = True
    for path, spelling in files.items():
        try:
            run.test(path, spelling)
        except Failure as failure:
            is_complete = False
            failure.show()
    if is_complete and not run.cases:
        raise Failure(f"nothing to test: there is no case in {', '.join(paths)}")
    outcome = f"{run.failed:,} {'updated' if update else 'failed'}" if run.failed else "all passed"
    if run.cases:
        caveat = "" if is_complete else "; not everything could be run"
        print(f"ran {counted(run.cases, 'case')}: {outcome}{caveat}")
    sys.exit(Status.FAILED if not is_complete else Status.ERRORS if run.failed and not update else Status.OK)


def _test_files(paths: Iterable[str]) -> dict[Path, str]:
    """Each with the first spelling that led to it."""
    files: dict[Path, str] = {}
    for spelling in paths:
        path = identity(spelling)
        if not os.path.isdir(path):  # noqa: PTH112 (pathlib raises for a name that is too long)
            files.setdefault(path, spelling)
            continue
        for found in sorted(each for each in files_under(path) if each.suffix.lower() == SUFFIX):
            files.setdefault(identity(found), str(spelling / found.relative_to(path)))
    return files


class _Run:
    def __init__(self, runner: Runner, update: bool) -> None:
        self.cases = self.failed = 0
        self._runner = runner
        self._update = update
        self._has_colour = wants_colour(sys.stdout)

    def test(self, path: Path, spelling: str) -> None:
        """Raises Failure, and then leaves the file as it was."""
        try:
            decoded = read_text(path)
            rows = split_lines(decoded.text)
            cases = read_cases(rows)
        except Unreadable as reason:
            raise Failure(f"{spelling} {reason}") from None
        except Malformed as flaw:
            raise Failure(f"{spelling}:{flaw.row + 1}: {flaw}") from None
        failures = []
        for case in cases:
            try:
                changes = self._runner.run(case, path.parent, rows)
            except Failure as failure:
                raise Failure(f"{spelling}:{case.row + 1}: {failure.message}", failure.details) from None
            failures += [(case, changes)] if changes else []
        if failures and self._update:
            merged = {row: lines for _, changes in failures for row, lines in changes.items()}
            ending = found[0] if (found := LINE_BREAK.search(decoded.text)) else "\n"
            text = ending.join(line for row, old in enumerate(rows) for line in merged.get(row, [old]))
            try:
                replace_file(path, decoded.encode(text))
            except (OSError, UnicodeError) as error:
                reason_given = error.strerror if isinstance(error, OSError) else "save it as UTF-8 first"
                raise Failure(f"{spelling} can't be updated: {reason_given}") from None
        for case, changes in failures:
            self._show(spelling, case, rows, changes)
        self.cases += len(cases)
        self.failed += len(failures)

    def _show(self, spelling: str, case: Case, rows: list[str], changes: Changes) -> None:
        verdict = "updated" if self._update else "failed"
        self._print(f"{spelling}:{case.row + 1}: {verdict}: {case.title}  (- expected, + found)", bold=True)
        changed = {row for row, lines in changes.items() if lines != [rows[row]]}
        near = {row + step for row in changed for step in range(-_CONTEXT, _CONTEXT + 1)}
        for row in range(case.row + 1, case.stop):
            lines = changes.get(row, [rows[row]])
            is_kept = lines[:1] == [rows[row]]
            if row in near:
                for sign, line in [
                    (" " if is_kept else "-", rows[row]),
                    *(("+", new) for new in lines[is_kept:]),
                ]:
                    self._print(f"{sign} {line}", _COLOURS.get(sign))
            elif row - 1 in near or row == case.row + 1:
                self._print("  ...")
        print()

    def _print(self, line: str, colour: str | None = None, bold: bool = False) -> None:
        shown = "\t".join(map(visible, line.split("\t")))
        click.echo(click.style(shown, fg=colour, bold=bold), color=self._has_colour)
