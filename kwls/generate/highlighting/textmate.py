"""A TextMate grammar for a language."""

import re
from collections.abc import Iterable
from typing import Any

from kwls.generate.highlighting.contexts import Context, scheme_for
from kwls.generate.highlighting.dialects import oniguruma
from kwls.generate.highlighting.rules import Inset, Match, Rule, ascii_name
from kwls.grammar.language import Language

SCOPES = {
    "keyword": "keyword.control",
    "variable": "variable.other",
    "parameter": "variable.parameter",
    "function": "entity.name.function",
    "type": "entity.name.type",
    "label": "entity.name.label",
    "number": "constant.numeric",
    "string": "string.unquoted",
    "regexp": "string.regexp",
    "operator": "keyword.operator",
    "comment": "comment.line",
}
_TOKENS = {"include": "#tokens"}

_Json = dict[str, Any]


def textmate_grammar(language: Language) -> _Json:
    """As JSON. Its `scopeName` is source.kwls.NAME, so that it displaces no other grammar."""
    return _Writer(language).grammar()


def suffixes(language: Language) -> list[str]:
    """Those that are enough to put a file in the language, without their dots."""
    globs = (glob for rule in language.files if rule.beside is None for glob in rule.globs)
    return list(dict.fromkeys(glob[2:] for glob in globs if re.fullmatch(r"\*\.[^*?\[/]+", glob)))


class _Writer:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._name = ascii_name(language)
        self._scheme = scheme_for(language)
        self._repository: _Json = {}

    def grammar(self) -> _Json:
        self._repository["tokens"] = {"patterns": self._rules(self._scheme.usual)}
        contexts = [self._context(context) for context in self._scheme.contexts]
        if contexts:
            self._repository["keywords"] = {"patterns": [*self._rules(self._scheme.soft), _TOKENS]}
        return {
            "name": self._language.name,
            "scopeName": f"source.kwls.{self._name}",
            "fileTypes": suffixes(self._language),
            "patterns": [*contexts, _TOKENS],
            "repository": self._repository,
        }

    def _named(self, scope: str | None) -> _Json:
        return {"name": f"{scope}.{self._name}"} if scope else {}

    def _context(self, context: Context) -> _Json:
        return {
            "begin": oniguruma(context.lead),
            "beginCaptures": {"0": {"patterns": [{"include": "#keywords"}]}},
            "end": oniguruma(context.stop) if context.stop else r"(?!\G)",
            "patterns": [*self._rules(context.rules), _TOKENS],
        }

    def _rules(self, rules: Iterable[Rule]) -> list[_Json]:
        return [self._rule(rule) for rule in rules]

    def _rule(self, rule: Rule) -> _Json:
        scope = SCOPES[rule.style] if rule.style else None
        if isinstance(rule, Match):
            return {**self._named(scope), "match": oniguruma(rule.pattern)}
        inner = []
        if rule.escape:
            inner.append({**self._named("constant.character.escape"), "match": oniguruma(rule.escape)})
        if rule.inset:
            inner.append(self._inset(rule.inset))
        named = self._named("string.quoted" if rule.style == "string" else scope)
        return {**named, "begin": oniguruma(rule.start), "end": oniguruma(f"{rule.end}|$"), "patterns": inner}

    def _inset(self, inset: Inset) -> _Json:
        inner = [_TOKENS]
        if inset.brackets:
            start, end = inset.brackets
            key = f"brackets-{ord(start[-1]):x}"
            inner = [{"include": f"#{key}"}, _TOKENS]
            self._repository[key] = {
                "begin": oniguruma(start),
                "end": oniguruma(f"{end}|$"),
                "patterns": inner,
            }
        return {
            **self._named("meta.embedded.line"),
            "begin": oniguruma(inset.start),
            "end": oniguruma(f"{inset.end}|$"),
            "captures": {"0": self._named("punctuation.section.embedded")},
            "patterns": inner,
        }
