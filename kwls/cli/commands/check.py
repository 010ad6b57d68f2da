"""`kwls check`."""

import os
import sys
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import click

from kwls.analysis.project.settings import SETTINGS_FILE
from kwls.analysis.project.workspace import Workspace
from kwls.cli.checking.batch import Checker, Plan
from kwls.cli.checking.targets import Targets, roots_for
from kwls.cli.grammars import grammar_option, has_errors, locate, read_grammar, spellings
from kwls.cli.output.findings import BROKEN_GRAMMAR, UNREADABLE, Finding, Presenter
from kwls.cli.output.formats import FORMATS, Report, open_report
from kwls.cli.output.progress import Progress
from kwls.cli.output.terminal import Failure, Status, tell
from kwls.text.diagnostics import Severity

MOST_HELPED = 36
# A worker builds its own tables, which takes about as long as checking a third of this.
BYTES_PER_JOB = 200_000
# Windows can't wait for more processes.
_MOST_JOBS = 61


@click.command("check")
@click.argument("paths", metavar="[PATH]...", nargs=-1)
@grammar_option
@click.option("--format", type=click.Choice(FORMATS), default="text", show_default=True, help="The output.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most processes to use.  [default: one a core]",
)
def command(paths: tuple[str, ...], grammars: tuple[str, ...], format: str, jobs: int | None) -> None:
    """Check programs, grammars and kwls.toml.

    A PATH is a file or a folder; the default is the current folder. The exit status is 0 for no errors, 1 for
    errors, and 2 if something could not be checked.
    """
    paths = paths or (os.curdir,)
    run = _Run(Workspace(roots_for(paths), map(locate, grammars)), open_report(format, sys.stdout))
    try:
        run.require(grammars)
        run.check(paths, spellings(grammars), jobs or _cores())
    except Failure as failure:
        run.status = Status.FAILED
        failure.show()
    run.report.finish(run.checked, run.status is not Status.FAILED)
    sys.exit(run.status)


class _Run:
    def __init__(self, workspace: Workspace, report: Report) -> None:
        self.workspace = workspace
        self.report = report
        self.status = Status.OK
        self.checked = 0

    def require(self, grammars: tuple[str, ...]) -> None:
        for grammar in grammars:
            read_grammar(grammar)
            loaded = self.workspace.languages.grammar(locate(grammar)).loaded
            if loaded.language is None:
                self.report.add(Presenter(spellings(grammars)).findings(loaded.path, loaded.diagnostics))
                raise has_errors(grammar)

    def check(self, paths: tuple[str, ...], grammars: dict[Path, str], jobs: int) -> None:
        targets = Targets(self.workspace, paths)
        for complaint in targets.complaints.values():
            self.status = Status.FAILED
            tell(complaint)
        if not targets.files and not targets.complaints:
            raise Failure(f"nothing to check: no file in {', '.join(paths)} is in a known language")
        self._warn_of_settings(targets)
        progress = Progress(len(targets.files))
        results = self._results(targets, grammars | targets.files, jobs, progress)
        with closing(results):
            try:
                for path, findings in zip(targets.files, results, strict=True):
                    if findings:
                        progress.clear()
                        self.report.add(findings)
                    self._tally(path, findings, targets)
                    progress.done += 1
                    progress.show()
            finally:
                progress.clear()

    def _results(
        self, targets: Targets, spellings: dict[Path, str], jobs: int, progress: Progress
    ) -> Generator[list[Finding], None, None]:
        helped = MOST_HELPED if self.report.shows_help else 0
        sizes = {path: _size(path) for path in targets.files}
        jobs = min(jobs, _MOST_JOBS, len(sizes), sum(sizes.values()) // BYTES_PER_JOB)
        together = self._reports_unused_declarations(targets)
        if jobs <= 1 or together:
            checker = Checker(self.workspace, spellings, progress.show)
            yield from (checker.check_together if together else checker.check)(sizes, helped)
            return
        # A short run doesn't pay for importing multiprocessing.
        from kwls.cli.checking.workers import check_in_parallel

        languages = self.workspace.languages
        plan = Plan(languages.roots, languages.given, languages.named, spellings)
        yield from check_in_parallel(plan, sizes, helped, jobs)

    def _reports_unused_declarations(self, targets: Targets) -> bool:
        settings = map(self.workspace.languages.settings_for, {path.parent for path in targets.files})
        return any(
            each.severities.get("unused-declaration") not in (None, Severity.HINT) for each in settings
        )

    def _tally(self, path: Path, findings: list[Finding], targets: Targets) -> None:
        self.checked += not any(finding.code in (UNREADABLE, BROKEN_GRAMMAR) for finding in findings)
        errors = {finding.code for finding in findings if finding.severity is Severity.ERROR}
        grammar = self.workspace.grammar_for(path) if BROKEN_GRAMMAR in errors else None
        # A broken grammar that is itself being checked is an error in the input like any other.
        if UNREADABLE in errors or (grammar and grammar.path not in targets.files):
            self.status = Status.FAILED
        elif errors:
            self.status = max(self.status, Status.ERRORS)

    def _warn_of_settings(self, targets: Targets) -> None:
        """Settings that have no effect would otherwise go unnoticed."""
        languages = self.workspace.languages
        folders = dict.fromkeys(path.parent for path in (*targets.files, *targets.complaints))
        for path in dict.fromkeys(languages.project_of(folder) / SETTINGS_FILE for folder in folders):
            if path not in targets.files and languages.settings(path).diagnostics:
                name = Presenter({}).name(path)
                tell(f"{name} has errors, so some settings don't apply; see them with: kwls check {name}")


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
