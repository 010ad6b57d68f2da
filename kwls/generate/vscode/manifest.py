"""What the manifests of all our extensions have in common. client/host.js implements it."""

from typing import Any

from kwls.generate.highlighting.configuration import language_configuration
from kwls.generate.highlighting.textmate import suffixes, textmate_grammar
from kwls.generate.vscode.archive import as_json
from kwls.generate.vscode.encodings import vscode_encoding
from kwls.grammar.globs import glob_parts
from kwls.grammar.language import Language

Json = dict[str, Any]

_COMMANDS = {
    "showReference": "Open the Language Reference",
    "showGrammar": "Open the Grammar",
    "restart": "Restart the Server",
    "showLog": "Show the Log",
}
_PROGRAMS = {
    "python": "The Python, 3.11 or later, that runs the server in this extension. If empty, one is sought.",
    "server": "A `kwls` program to run in place of the server in this extension.",
}


def base_manifest(name: str, title: str) -> Json:
    """`name` also starts the names of the commands and the settings."""
    settings = {
        f"{name}.{key}": {
            "type": "string",
            "default": "",
            "scope": "machine-overridable",
            "markdownDescription": description,
        }
        for key, description in _PROGRAMS.items()
    }
    trust = {
        "supported": "limited",
        "description": "Settings of the workspace that name a program are ignored until it is trusted.",
        "restrictedConfigurations": list(settings),
    }
    return {
        "name": name,
        "displayName": title,
        "categories": ["Programming Languages", "Linters", "Formatters"],
        "engines": {"vscode": "^1.91.0"},
        "extensionKind": ["workspace"],
        "capabilities": {"untrustedWorkspaces": trust, "virtualWorkspaces": False},
        "activationEvents": [],
        "contributes": {
            "languages": [],
            "grammars": [],
            "configurationDefaults": {},
            "commands": [
                {"command": f"{name}.{key}", "title": text, "category": title}
                for key, text in _COMMANDS.items()
            ],
            "configuration": {"title": title, "properties": settings},
        },
    }


def add_syntax(manifest: Json, entry: Json, grammar: Json, configuration: Json) -> dict[str, bytes]:
    """Adds the language `entry` to the manifest, and gives the files that it then names."""
    contributes, identifier = manifest["contributes"], entry["id"]
    stem = f"languages/{grammar['scopeName']}"
    grammar_file, configuration_file = f"{stem}.tmLanguage.json", f"{stem}.configuration.json"
    contributes["languages"].append({**entry, "configuration": configuration_file})
    contributes["grammars"].append(
        {"language": identifier, "scopeName": grammar["scopeName"], "path": grammar_file}
    )
    contributes["configurationDefaults"][f"[{identifier}]"] = {
        "editor.semanticHighlighting.enabled": True,
        # The server knows which words can stand at the cursor.
        "editor.wordBasedSuggestions": "off",
        # Lines often end in a keyword, and Enter after a whole one must start the next line.
        "editor.acceptSuggestionOnEnter": "smart",
    }
    manifest["activationEvents"].append(f"onLanguage:{identifier}")
    return {grammar_file: as_json(grammar), configuration_file: as_json(configuration)}


def add_language(manifest: Json, language: Language, *, by_name: bool = True) -> dict[str, bytes]:
    """Without `by_name`, no file is in the language for its name alone."""
    globs = [glob for rule in language.files if by_name and rule.beside is None for glob in rule.globs]
    endings = [f".{each}" for each in suffixes(language) if by_name]
    entry = {
        "id": f"kwls-{language.name}",
        # The alias also colours the code in hovers.
        "aliases": [language.name],
        "extensions": endings,
        "filenamePatterns": [_pattern(glob) for glob in globs if glob.removeprefix("*") not in endings],
    }
    # A whole name beats any pattern, so only this takes a file that VS Code's own languages list by name.
    if names := [glob for glob in globs if set(glob).isdisjoint("*?[/")]:
        entry["filenames"] = names
    files = add_syntax(manifest, entry, textmate_grammar(language), language_configuration(language))
    # Otherwise VS Code would take the files for UTF-8, and spoil them when it saves.
    if encoding := vscode_encoding(language.encoding):
        manifest["contributes"]["configurationDefaults"][f"[{entry['id']}]"]["files.encoding"] = encoding
    return files


def _pattern(glob: str) -> str:
    """VS Code matches one with a slash against the whole path."""
    first, *rest = glob_parts(glob)
    return "/".join(["" if first == "/" else f"**/{first}", *rest]) if rest else first
