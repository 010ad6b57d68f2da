"""`kwls new`."""

import os
import re
import shlex
import shutil
from pathlib import Path

import click

from kwls.cli.corpus import format
from kwls.cli.output.terminal import Failure, visible
from kwls.grammar import loader
from kwls.grammar.bundled import default_grammars

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*(?:-[A-Za-z0-9_]+)*")
_PLACEHOLDER = "LANGUAGE"
# Under their real suffixes, the templates would count as files of whatever project kwls is installed in.
_TEMPLATES = {
    "grammar.txt": f"{_PLACEHOLDER}{loader.SUFFIX}",
    "example.txt": f"examples/hello.{_PLACEHOLDER}",
    "tests.txt": f"tests/statements{format.SUFFIX}",
    "settings.txt": "kwls.toml",
}


@click.command("new")
@click.argument("folder", metavar="NAME")
def command(folder: str) -> None:
    """Start a language: a grammar, an example and tests.

    They go in a new folder NAME. If that is a path, its last part names the language and its files' suffix.
    """
    path = Path(folder)
    _check_name(path.name)
    try:
        path.mkdir()
    except FileExistsError:
        raise Failure(f"{folder} exists already; choose another name, or move it away") from None
    except OSError as error:
        raise Failure(f"{folder} can't be made: {os.strerror(error.errno or 0).lower()}") from None
    try:
        written = [_write(template, path) for template in _TEMPLATES]
    except BaseException:
        shutil.rmtree(path, ignore_errors=True)
        raise
    for file in written:
        print(f"made {visible(str(file))}")
    print(f"\nnext: cd {visible(shlex.quote(folder))}; kwls check; kwls test")


def _check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise Failure(
            f'"{name}" can\'t name a language: start with a letter, and go on with letters, digits, _ '
            "or an inner -, as in my-robot"
        )
    if name in default_grammars():
        raise Failure(f"{name} is a bundled language; choose another name")
    if f".{name.lower()}" in (loader.SUFFIX, format.SUFFIX, ".toml"):
        raise Failure(f"kwls has its own use for .{name} files; choose another name")


def _write(template: str, folder: Path) -> Path:
    text = (Path(__file__).with_name("template") / template).read_text(encoding="utf-8")
    path = folder / _TEMPLATES[template].replace(_PLACEHOLDER, folder.name)
    path.parent.mkdir(exist_ok=True)
    path.write_text(text.replace(_PLACEHOLDER, folder.name), encoding="utf-8", newline="\n")
    return path
