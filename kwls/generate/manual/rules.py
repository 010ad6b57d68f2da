"""The rules of a class of expression in the shape that their author gave them.

A language keeps its rules only with their options written out, so the shape is taken from the grammar's text.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

from attrs import frozen

from kwls.generate.manual.labels import Kind, Label, symbol_label
from kwls.grammar.expressions import Alternative, ExpressionClass, Priority
from kwls.grammar.language import Language
from kwls.grammar.names import Verb
from kwls.grammar.notation.source import NAME, Cursor, Entry, Mistake, outline
from kwls.grammar.notation.words import CLAUSES
from kwls.grammar.predicates import Refusal
from kwls.text.decoding import Unreadable
from kwls.text.positions import Position

_ANY_PIECE = re.compile(rf"""{NAME.pattern}|"[^"]*"|'[^']*'|->|.""")


@frozen
class Group:
    """`repeat` is "", "?", "*" or "+"."""

    alternatives: tuple[tuple["Shape", ...], ...]
    repeat: str = ""


Shape: TypeAlias = Label | Group


@frozen
class WrittenRule:
    """`remark` has its result and conditions."""

    shape: Group
    text: str = ""
    remark: str = ""
    doc: str = ""


class OperatorRow(NamedTuple):
    priority: Priority
    fixity: str
    operators: list[Label]


class WrittenRules:
    def __init__(self, language: Language, read: Callable[[Path], str]) -> None:
        self._language = language
        self._entries: dict[tuple[Path, Position], Entry] = {}
        for path in language.sources:
            with suppress(Unreadable):
                for entry in (each for section in outline(path, read(path)) for each in section.children):
                    self._entries[path, Cursor(entry, []).position] = entry

    def of(self, expression: ExpressionClass) -> list[WrittenRule]:
        """Without those that the grammar refuses. Those that only the operator table has come last."""
        rules, implied = [], []
        by_place: dict[tuple[Path, Position], list[Alternative]] = {}
        for each in expression.own:
            by_place.setdefault((each.location.path, each.location.range.start), []).append(each)
        for place, ways in by_place.items():
            if any(isinstance(self._meaning(call.symbol), Refusal) for way in ways for call in way.rule.body):
                continue
            if place not in self._entries and len(ways) == 1 and ways[0].priority:
                implied += ways
            else:
                rules.append(self._read(place, ways[0].text))
        for fixity in ("prefix", "infix", "postfix"):
            signs = tuple((sign,) for each, sign in map(self._operator, implied) if each == fixity)
            operand: tuple[Label | Group, ...] = (symbol_label(self._language, expression.name),)
            body = operand * (fixity != "prefix") + (Group(signs),) + operand * (fixity != "postfix")
            rules += [WrittenRule(Group((body,)))] if signs else []
        return rules

    def operators(self, expression: ExpressionClass) -> list[OperatorRow]:
        """The tightest first."""
        rows: dict[tuple[Priority, str], dict[Label, None]] = {}
        for alternative in expression.own:
            if alternative.priority:
                fixity, sign = self._operator(alternative)
                rows.setdefault((alternative.priority, fixity), {})[sign] = None
        found = (OperatorRow(*key, list(signs)) for key, signs in rows.items())
        return sorted(found, key=lambda row: (-row.priority.low, -row.priority.high))

    def _meaning(self, symbol: str) -> object:
        return self._language.vocabulary.meanings.get(symbol)

    def _operator(self, alternative: Alternative) -> tuple[str, Label]:
        name, predicates = alternative.rule.head.symbol, self._language.vocabulary.predicates
        body = [call.symbol for call in alternative.rule.body if call.symbol not in predicates]
        fixity = "prefix" if body[0] != name else "infix" if body[-1] == name else "postfix"
        return fixity, symbol_label(self._language, body[fixity != "prefix"])

    def _read(self, place: tuple[Path, Position], text: str) -> WrittenRule:
        """If the file has changed since it was loaded, the language's own copy of the text has to do."""
        for entry in filter(None, (self._entries.get(place), Entry(place[0], 0, text, ""))):
            with suppress(Mistake):
                cursor = Cursor(entry, [])
                start, shape = cursor.position, self._alternatives(cursor)
                if cursor.since(start).text == text:
                    return WrittenRule(shape, text, _remark(cursor), entry.doc)
        return WrittenRule(Group(((Label(text, Kind.EXPRESSION),),)), text)

    def _alternatives(self, cursor: Cursor) -> Group:
        alternatives = [tuple(self._sequence(cursor))]
        while cursor.take("|"):
            alternatives.append(tuple(self._sequence(cursor)))
        return Group(tuple(alternatives))

    def _sequence(self, cursor: Cursor) -> Iterator[Shape]:
        if cursor.take("empty"):
            return
        while item := self._item(cursor):
            repeat = cursor.take("?", "*", "+")
            yield Group(((item,),), repeat.text) if repeat else item

    def _item(self, cursor: Cursor) -> Shape | None:
        if cursor.take("("):
            with cursor.nested():
                group = self._alternatives(cursor)
            cursor.need(")")
            return group
        if literal := cursor.maybe_string():
            label = Label(literal.text, Kind.KEYWORD)
        elif cursor.peek(NAME) in ("", *CLAUSES):
            return None
        else:
            label = symbol_label(self._language, cursor.name("a name").text, _affixes(cursor))
        while label.kind is not Kind.EXPRESSION and (verb := cursor.take(*Verb)):
            if verb.text != Verb.USES:
                cursor.take("outer", "inner")
            cursor.name("a kind of name")
            _affixes(cursor)
        return label


def _affixes(cursor: Cursor) -> str:
    """The brackets straight after a name."""
    start = cursor.position
    if not cursor.is_adjacent or not cursor.take("("):
        return ""
    depth = 1
    while depth:
        piece = cursor.match(_ANY_PIECE) or cursor.fail('")"')
        depth += (piece.text == "(") - (piece.text == ")")
    return cursor.since(start).text


def _remark(cursor: Cursor) -> str:
    """The rest of a rule, without the author's messages."""
    remark = ""
    while not cursor.at_end:
        if cursor.take("else"):
            cursor.string("a message")
            continue
        gap = "" if cursor.is_adjacent else " "
        piece = cursor.match(_ANY_PIECE) or cursor.fail("more")
        remark += gap + ("→" if piece.text == "->" else piece.text)
    return remark.strip()
