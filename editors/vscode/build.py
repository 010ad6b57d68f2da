"""Packs the bundled client, the server and the languages into dist/kwls.vsix. `make vsix` runs this."""

import json
from pathlib import Path

from kwls import __version__
from kwls.cli.grammars import load_language
from kwls.generate.vscode.archive import vsix
from kwls.generate.vscode.manifest import Json, add_language, add_syntax, base_manifest
from kwls.generate.vscode.payload import server_files
from kwls.grammar.bundled import default_grammars

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# .abc is more often music, and .bas some other BASIC.
SHARING_SUFFIXES = ["abc", "basic"]


def read_json(name: str) -> Json:
    found: Json = json.loads((HERE / name).read_bytes())
    return found


def own_manifest() -> Json:
    manifest: Json = base_manifest("kwls", "kwls") | {
        "publisher": "kwls",
        "version": __version__,
        "description": "Language support for extensible keyword languages, and for writing your own",
        "license": "MIT",
        "main": "extension.js",
        # A grammar may turn up at any time. The server starts only when there is work for it.
        "activationEvents": ["onStartupFinished"],
        "kwls": {"sharingSuffixes": SHARING_SUFFIXES},
    }
    contributes = manifest["contributes"]
    contributes["commands"].append(
        {"command": "kwls.createLanguage", "title": "Create a Language", "category": "kwls"}
    )
    contributes["configuration"]["properties"]["kwls.grammars"] = {
        "type": "array",
        "items": {"type": "string"},
        "default": [],
        "markdownDescription": "Grammars to try before all others: `.kwg` files or bundled languages. "
        "An opt-in language is off until it is named here or in `kwls.toml`.",
    }
    return manifest


def add_languages(manifest: Json) -> dict[str, bytes]:
    files = add_syntax(
        manifest,
        {"id": "kwg", "aliases": ["kwls grammar", "kwg"], "extensions": [".kwg"]},
        read_json("syntaxes/kwg.tmLanguage.json"),
        read_json("syntaxes/kwg.configuration.json"),
    )
    # The languages of a workspace get their colours and their configuration from the server.
    generic = {"id": "kwls", "aliases": ["Keyword language"]}
    files |= add_syntax(manifest, generic, {"scopeName": "source.kwls", "patterns": []}, {})
    # So do the opt-in languages, whose files are not ours until a setting names them.
    for name in default_grammars():
        files |= add_language(manifest, load_language(name), by_name=name not in SHARING_SUFFIXES)
    return files


def notices() -> bytes:
    """The licences of the packages that went into the bundle."""
    inputs = read_json("dist/inputs.json")["inputs"]
    packages = set()
    for above, mark, below in (name.rpartition("node_modules/") for name in inputs):
        if mark:
            packages.add(HERE.joinpath(above, mark, *below.split("/")[: 1 + below.startswith("@")]))
    texts = []
    for package in sorted(packages):
        licences = [path for path in sorted(package.iterdir()) if path.name.lower().startswith("licen")]
        if not licences:
            raise SystemExit(f"{package.name} is in the bundle, but has no licence file")
        texts += [f"==== {package.name}\n\n".encode() + path.read_bytes() for path in licences]
    return b"\n".join(texts)


def main() -> None:
    manifest = own_manifest()
    files = {
        **add_languages(manifest),
        **server_files(),
        "extension.js": (HERE / "dist/extension.js").read_bytes(),
        "README.md": (HERE / "README.md").read_bytes(),
        "LICENSE.txt": (ROOT / "LICENSE").read_bytes(),
        "NOTICES.txt": notices(),
    }
    (ROOT / "dist").mkdir(exist_ok=True)
    (ROOT / "dist/kwls.vsix").write_bytes(vsix(manifest, files))
    print("wrote dist/kwls.vsix")


if __name__ == "__main__":
    main()
