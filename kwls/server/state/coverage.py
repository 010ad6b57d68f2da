"""Which closed files the client wants checked. Other tools, or another kwls, may be in charge of the rest."""

from pathlib import Path

from attrs import field, frozen
from pygls.exceptions import JsonRpcInvalidParams

from kwls.analysis.project.discovery import GrammarFile
from kwls.analysis.project.workspace import Workspace, is_configuration
from kwls.grammar.bundled import bundled_grammars

_ALWAYS, _CHOSEN, _NEVER = _WHEN = ("always", "chosen", "never")


@frozen
class Coverage:
    """`when` is by the name of a language, with "*" for all others."""

    when: dict[str, str] = field(factory=dict)

    def includes(self, workspace: Workspace, path: Path) -> bool:
        otherwise = self.when.get("*", _ALWAYS)
        if is_configuration(path):
            return otherwise != _NEVER
        grammar = workspace.languages.grammar_for(path)
        if grammar is None:
            return False
        when = self.when.get(language_name(grammar), otherwise) if self.when else otherwise
        return _is_chosen(workspace, grammar, path) if when == _CHOSEN else when == _ALWAYS


def read_coverage(options: object) -> Coverage:
    """From `initializationOptions`."""
    when = (options.get("closedFiles") if isinstance(options, dict) else None) or {}
    if not isinstance(when, dict) or not all(each in _WHEN for each in when.values()):
        raise JsonRpcInvalidParams(
            "initializationOptions.closedFiles must map names of languages to always, chosen or never"
        )
    return Coverage(when)


def language_name(grammar: GrammarFile) -> str:
    """A grammar that has never loaded goes by the name of its file."""
    return grammar.language.name if grammar.language else grammar.path.stem


def _is_chosen(workspace: Workspace, grammar: GrammarFile, path: Path) -> bool:
    """Whether there is more to go by than the suffix of a bundled language."""
    languages = workspace.languages
    return (
        grammar.path not in bundled_grammars().values()
        or grammar.path in (*languages.given, *languages.settings_for(path.parent).grammars)
        or any(rule.is_marked(path.parent) for rule in grammar.rules)
    )
