"""`kwls format`."""

import os
import sys
from pathlib import Path

import click

from kwls.analysis.project.workspace import Workspace, is_configuration
from kwls.cli.checking.targets import Targets, roots_for
from kwls.cli.grammars import grammar_option, has_errors, locate, read_grammar
from kwls.cli.output.terminal import Failure, Status, counted, tell, visible
from kwls.features.formatting import format_document
from kwls.text.decoding import Unreadable, read_text
from kwls.text.lines import apply_edits
from kwls.text.saving import replace_file


@click.command("format")
@click.argument("paths", metavar="[PATH]...", nargs=-1)
@click.option("--check", is_flag=True, help="Write nothing, and exit with 1 if a file would change.")
@grammar_option
def command(paths: tuple[str, ...], check: bool, grammars: tuple[str, ...]) -> None:
    """Tidy the indentation and spacing of programs.

    A PATH is a file or a folder; the default is the current folder. Lines with syntax errors, grammars and
    kwls.toml are left as they are. The exit status is 2 if something could not be formatted.
    """
    paths = paths or (os.curdir,)
    workspace = Workspace(roots_for(paths), map(locate, grammars))
    for grammar in grammars:
        read_grammar(grammar)
        if workspace.languages.grammar(locate(grammar)).language is None:
            raise has_errors(grammar)
    targets = Targets(workspace, paths)
    if not targets.files and not targets.complaints:
        raise Failure(f"nothing to format: no file in {', '.join(paths)} is in a known language")
    for complaint in targets.complaints.values():
        tell(complaint)

    changed, unchanged, has_failed = 0, 0, bool(targets.complaints)
    verb = "would format" if check else "formatted"
    for path, spelling in targets.files.items():
        if is_configuration(path):
            continue
        try:
            is_changed = _format_file(workspace, path, writes=not check)
        except Unreadable as reason:
            has_failed = True
            tell(f"{spelling} {reason}")
            continue
        if is_changed:
            print(f"{verb} {visible(spelling)}")
        changed, unchanged = changed + is_changed, unchanged + (not is_changed)
    print(f"{verb} {counted(changed, 'file')}; {unchanged:,} already tidy")
    sys.exit(Status.FAILED if has_failed else Status.ERRORS if check and changed else Status.OK)


def _format_file(workspace: Workspace, path: Path, *, writes: bool) -> bool:
    """Whether the file needed it. Raises Unreadable, also if it can't be written."""
    encoding = workspace.encoding_of(path)
    decoded = read_text(path, encoding)
    # Opening it makes sure that the edits are for the very text that was read.
    workspace.open(path, decoded.text)
    try:
        document = workspace.document(path)
        if document is None:
            raise Unreadable("can't be formatted, because its grammar has errors; see them with: kwls check")
        if document.language.reads_other_files or any(rule.shared for rule in document.language.files):
            # Or all that it sees would be read again for the next file.
            workspace.track(path)
        edits = format_document(document)
    finally:
        workspace.close(path)
    if edits and writes:
        if read_text(path, encoding) != decoded:
            raise Unreadable("was changed by another program, and is left as it is")
        try:
            replace_file(path, decoded.encode(apply_edits(decoded.text, edits)))
        except UnicodeError:
            reason = f"would lose characters if it were saved in {decoded.encoding.upper()}"
            raise Unreadable(f"{reason}, and is left as it is") from None
        except OSError as error:
            raise Unreadable(f"can't be written: {os.strerror(error.errno or 0).lower()}") from None
    return bool(edits)
