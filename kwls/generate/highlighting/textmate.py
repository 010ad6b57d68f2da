"""A TextMate grammar for a language."""

import re
from collections.abc import Iterable
from typing import Any

from kwls.generate.highlighting.chains import Step
from kwls.generate.highlighting.contexts import Context, scheme_for
from kwls.generate.highlighting.dialects import oniguruma
from kwls.generate.highlighting.rules import (
    Block,
    Enclosed,
    Inset,
    Joint,
    Match,
    Quoted,
    RawBlock,
    Rule,
    ascii_name,
)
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
LONG_SCOPES = {"string": "string.quoted", "comment": "comment.block"}
"""For what has an opener and a closer."""
_TOKENS = {"include": "#tokens"}
_AT_START, _ELSEWHERE = r"\G", r"(?!\G)"

_Json = dict[str, Any]


def textmate_grammar(language: Language) -> _Json:
    """As JSON. Its `scopeName` is source.kwls.NAME, so that it displaces no other grammar."""
    return _Writer(language).grammar()


def suffixes(language: Language) -> list[str]:
    """Those that are enough to put a file in the language, without their dots."""
    globs = (glob for rule in language.files if rule.beside is None for glob in rule.globs)
    return list(dict.fromkeys(glob[2:] for glob in globs if re.fullmatch(r"\*\.[^*?\[/]+", glob)))


def _include(key: str) -> _Json:
    return {"include": f"#{key}"}


def _anchored(anchor: str, pattern: str) -> str:
    return f"{anchor}(?:{oniguruma(pattern)})" if anchor else oniguruma(pattern)


def _region(anchor: str, start: str, end: str, patterns: list[_Json]) -> _Json:
    return {"begin": _anchored(anchor, start), "end": oniguruma(end), "patterns": patterns}


class _Writer:
    """An `anchor` is put before the start of a rule. \\G is the place where the region round it began."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._name = ascii_name(language)
        self._scheme = scheme_for(language)
        self._repository: _Json = {}
        self._keys: dict[str, str] = {}
        self._wanted_states: list[tuple[str, int, str]] = []

    def grammar(self) -> _Json:
        scheme = self._scheme
        self._repository["tokens"] = {"patterns": self._rules(scheme.usual)}
        patterns = [self._step(step, "") for step in scheme.chains.entries]
        patterns += map(self._context, scheme.contexts)
        if scheme.contexts:
            self._repository["keywords"] = {"patterns": [*self._rules(scheme.soft), _TOKENS]}
        if header := scheme.header:
            patterns.insert(0, self._context(header) | {"begin": r"\A" + oniguruma(header.lead)})
        for key, number, anchor in self._wanted_states:
            state = scheme.chains.states[number]
            steps = [self._stored("step", self._step(step, anchor)) for step in state.steps]
            if state.spans_lines:
                steps.append(self._link(rf"{anchor}\n", [self._state(number)]))
            self._repository[key] = {"patterns": steps}
        return {
            "name": self._language.name,
            "scopeName": f"source.kwls.{self._name}",
            "fileTypes": suffixes(self._language),
            "patterns": [*patterns, _TOKENS],
            "repository": self._repository,
        }

    def _stored(self, name: str, rule: _Json) -> _Json:
        """Keeps one copy of a rule that may be needed in many places."""
        key = self._keys.setdefault(repr(rule), f"{name}-{len(self._keys)}")
        self._repository[key] = rule
        return _include(key)

    def _named(self, scope: str | None) -> _Json:
        return {"name": f"{scope}.{self._name}"} if scope else {}

    def _styled(self, style: str | None) -> _Json:
        return self._named(SCOPES[style] if style else None)

    def _context(self, context: Context) -> _Json:
        return {
            "begin": oniguruma(context.lead),
            "beginCaptures": {"0": {"patterns": [_include("keywords")]}},
            "end": oniguruma(context.stop) if context.stop else _ELSEWHERE,
            "patterns": [*self._rules(context.rules), _TOKENS],
        }

    def _state(self, number: int, anchor: str = _AT_START) -> _Json:
        key = f"state-{number}" + "-later" * (anchor != _AT_START)
        if key not in self._repository:
            self._repository[key] = {}
            self._wanted_states.append((key, number, anchor))
        return _include(key)

    def _link(self, begin: str, patterns: list[_Json]) -> _Json:
        """A region that ends as soon as none of its patterns applies, unless it has taken the line break."""
        return {"begin": begin, "end": r"(?<!\n)", "applyEndPatternLast": 1, "patterns": patterns}

    def _step(self, step: Step, anchor: str) -> _Json:
        """TextMate has no states, so each step opens a region with the next ones. They all end together."""
        rule, number = step
        if number is None:
            return self._rule(rule, anchor)
        if isinstance(rule, RawBlock):
            return self._raw_block(rule, anchor, [self._state(number)])
        if isinstance(rule, Match):
            link = self._link(_anchored(anchor, rule.start), [self._state(number)])
            return link | ({"beginCaptures": {"0": self._styled(rule.style)}} if rule.style else {})
        # After the token's own region, \G is lost. An empty link restores it, but must never stay empty.
        if self._scheme.chains.states[number].takes_all:
            following = self._link(rf"{_ELSEWHERE}(?=[^\n])", [self._state(number)])
        else:
            following = self._state(number, _ELSEWHERE)
        inner = [self._stored("region", self._rule(rule, _AT_START)), following]
        return self._link(anchor + oniguruma(f"(?={rule.start})"), inner)

    def _rules(self, rules: Iterable[Rule]) -> list[_Json]:
        return [self._rule(rule) for rule in rules]

    def _rule(self, rule: Rule, anchor: str = "") -> _Json:
        match rule:
            case Match():
                return {**self._styled(rule.style), "match": _anchored(anchor, rule.start)}
            case Joint():
                return {
                    **_region(anchor, rule.start, rule.end, self._rules(rule.comments)),
                    "beginCaptures": {"0": self._styled("operator")},
                }
            case Quoted():
                return self._quoted(rule, anchor)
            case Enclosed():
                return self._enclosed(rule, anchor)
            case RawBlock():
                return self._raw_block(rule, anchor, [])

    def _long_name(self, style: str | None) -> _Json:
        return self._named(LONG_SCOPES[style]) if style in LONG_SCOPES else self._styled(style)

    def _quoted(self, rule: Quoted, anchor: str) -> _Json:
        inner = [self._rule(rule.joint)] if rule.joint else []
        if rule.escape:
            inner.append({**self._named("constant.character.escape"), "match": oniguruma(rule.escape)})
        if rule.inset:
            inner.append(self._inset(rule.inset))
        end = rule.end if rule.is_multiline else f"{rule.end}|$"
        return self._long_name(rule.style) | _region(anchor, rule.start, end, inner)

    def _enclosed(self, rule: Enclosed, anchor: str) -> _Json:
        inner = []
        if rule.is_nested:
            key = self._keys.setdefault(repr(rule), f"nested-{len(self._keys)}")
            inner = [_include(key)]
            self._repository[key] = {"patterns": [_region("", *bounds, inner) for bounds in rule.bounds]}
        named = self._long_name(rule.style)
        return {"patterns": [named | _region(anchor, *bounds, inner) for bounds in rule.bounds]}

    def _raw_block(self, rule: RawBlock, anchor: str, following: list[_Json]) -> _Json:
        def region(anchor: str, block: Block, first: list[_Json], rest: list[_Json]) -> _Json:
            inner = [*first, self._rule(Match("^.+", block.style)), *rest]
            return _region(anchor, block.start, block.end, inner) | {
                "captures": {"0": self._styled(block.style)}
            }

        def regions(anchor: str, later: tuple[tuple[Block, ...], ...]) -> list[_Json]:
            if not later:
                return [region(anchor, rule.own, following, [*self._rules(rule.rest), _TOKENS])]
            earlier = self._stored("blocks", {"patterns": regions(_AT_START, later[:-1])})
            last = (
                region(anchor, each._replace(start=f"(?={each.start})"), [earlier], []) for each in later[-1]
            )
            return [*last, *regions(anchor, later[:-1])]

        return {"patterns": regions(anchor, rule.later)}

    def _inset(self, inset: Inset) -> _Json:
        inner = [_TOKENS]
        if inset.brackets:
            start, end = inset.brackets
            key = f"brackets-{ord(start[-1]):x}"
            inner = [_include(key), _TOKENS]
            self._repository[key] = _region("", start, f"{end}|$", inner)
        return {
            **self._named("meta.embedded.line"),
            "begin": oniguruma(inset.start),
            "end": oniguruma(f"{inset.end}|$"),
            "captures": {"0": self._named("punctuation.section.embedded")},
            "patterns": inner,
        }
