"""The extension for one language. It needs no other, and nothing is compiled to make it."""

import re
from pathlib import Path

from kwls.generate.highlighting.rules import ascii_name
from kwls.generate.vscode.manifest import Json, add_language, base_manifest
from kwls.generate.vscode.payload import server_files
from kwls.grammar.language import Language
from kwls.grammar.loader import SUFFIX
from kwls.grammar.notation.source import Cursor, outline
from kwls.text.decoding import read_text
from kwls.text.lines import split_lines

_README = """# {title}

{description}

This extension checks {title} files as you type, and offers completion, quick fixes, navigation, renaming and
formatting. The command **{title}: Open the Language Reference** shows every statement.

It needs Python 3.11 or later. If it finds none, set `{name}.python`.

It was made with kwls. The licences of kwls and its libraries are in `server/*.dist-info`.
"""


def exported_extension(language: Language, publisher: str, version: str) -> tuple[Json, dict[str, bytes]]:
    """The manifest and the other files. Raises CannotCarry."""
    name = f"kwls-{ascii_name(language).lower().replace('_', '-')}"
    summary = " ".join(language.doc.split("\n\n")[0].split())
    description = "".join(filter(str.isprintable, summary)) or f"The {language.name} language."
    grammars = _grammar_files(language)
    manifest: Json = base_manifest(name, language.name) | {
        "publisher": publisher,
        "version": version,
        "description": description,
        "main": "server/kwls/generate/vscode/client/main.js",
        "kwls": {"language": language.name, "grammar": next(iter(grammars))},
    }
    manifest["activationEvents"] += [
        f"workspaceContains:**/{rule.beside}" for rule in language.files if rule.beside
    ]
    readme = _README.format(title=language.name, description=description, name=name).encode()
    return manifest, {**add_language(manifest, language), **grammars, **server_files(), "README.md": readme}


def _grammar_files(language: Language) -> dict[str, bytes]:
    """The grammar, then those that it extends. They may come from anywhere, so they are relinked."""
    stems = (re.sub(r"[^\w-]", "_", path.stem, flags=re.ASCII) for path in language.sources)
    names = [f"{number}/{stem}{SUFFIX}" for number, stem in enumerate(stems)]
    return {
        f"grammar/{name}": _relinked(path, parent).encode()
        for name, path, parent in zip(names, language.sources, [*names[1:], None], strict=True)
    }


def _relinked(path: Path, parent: str | None) -> str:
    text = read_text(path).text
    lines = split_lines(text)
    for entry in outline(path, text) if parent else ():
        if (cursor := Cursor(entry, [])).take("extends"):
            start, end = cursor.string("a grammar").location.range
            line = lines[start.line]
            lines[start.line] = f'{line[: start.column]}"../{parent}"{line[end.column :]}'
    return "\n".join(lines)
