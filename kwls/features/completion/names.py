"""The names that may be used at a cursor: those that fit best first, and a bounded number."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import chain, islice
from math import inf
from typing import NamedTuple

from kwls.analysis.model.records import Declaration
from kwls.analysis.model.stack import Holder, scope_of
from kwls.analysis.queries.cursor import Cursor, Opening
from kwls.grammar.expressions import ExpressionClass
from kwls.grammar.names import Action, Namespace, Verb
from kwls.grammar.terms import match
from kwls.text.positions import Position
from kwls_parsers.affix import Value

MOST_OFFERED = 200
_MOST_LOOKED_UP = 300
_NEARBY_CHUNKS = 200
_MOST_TYPES_TRIED = 24
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Name(NamedTuple):
    """`declaration` is None if it is built in."""

    text: str
    namespace: Namespace
    declaration: Declaration | None

    @property
    def values(self) -> tuple[Value, ...]:
        if self.declaration:
            return self.declaration.values
        return self.namespace.builtins[self.namespace.key(self.text)]


@lru_cache(maxsize=256)
def actions_by_terminal(expression: ExpressionClass) -> dict[str, list[Action]]:
    """What the rules of a class do with each kind of token, each action with the terms that it wants."""
    found: dict[str, list[Action]] = {}
    meanings = expression.vocabulary.meanings
    for body in (each.rule.body for part in expression.parts for each in part.own):
        tokens = {call.args[1]: call.symbol for call in body if call.symbol not in meanings and call.args[1:]}
        for call in body:
            if isinstance(action := meanings.get(call.symbol), Action):
                terms = call.args[2 : 2 + len(action.namespace.domains)]
                found.setdefault(tokens[call.args[1]], []).append(
                    Action(action.verb, action.namespace, terms, action.outer)
                )
    return found


def uses_of(opening: Opening, terminal: str) -> list[Action]:
    """The ways in which this terminal can stand for a name that is known already."""
    expression = opening.expression
    actions = actions_by_terminal(expression).get(terminal, ()) if expression else opening.hole.actions
    return [each for each in actions if each.verb is not Verb.DECLARES and not each.namespace.single]


class NameFinder:
    """Where there are too many names, it keeps to those that hold `typed`, and is not `is_complete`.

    `start` is where the word at the cursor begins.
    """

    def __init__(self, cursor: Cursor, typed: str, start: Position) -> None:
        self.start = start
        self.cursor = cursor
        self.document = cursor.document
        self.typed = typed.casefold()
        self.is_complete = True

    def for_holes(self, openings: list[Opening]) -> tuple[list[Name], list[Name]]:
        """Those that have the right type, and the others. The nearest come first."""
        found: dict[str, Name] = {}
        for opening in openings:
            for name in self._for_hole(opening):
                found.setdefault(name.text, name)
        names = sorted(found.values(), key=self._distance)
        faults: dict[tuple[Value, ...], float] = {}
        is_typed = any(name.values for name in names)
        for name in names if is_typed else ():
            if name.values not in faults and len(faults) < _MOST_TYPES_TRIED:
                faults[name.values] = self._faults(name)
        names.sort(key=lambda name: faults.get(name.values, inf))
        self.is_complete &= len(names) <= MOST_OFFERED
        del names[MOST_OFFERED:]
        fewest = min(faults.values(), default=inf)
        fitting = sum(faults.get(name.values, inf) == fewest for name in names)
        return names[:fitting], names[fitting:]

    def _for_hole(self, opening: Opening) -> Iterator[Name]:
        holder = opening.note.holder
        for terminal in sorted(opening.terminals):
            if role := self.document.language.vocabulary.roles.get(terminal):
                for name in chain.from_iterable(self.visible(each, holder) for each in role.among):
                    if not any(self._is_known(other, name.text, holder) for other in role.unless):
                        yield name
            for action in dict.fromkeys(uses_of(opening, terminal)):
                place = (scope_of(holder).outer or holder) if action.outer else holder
                for name in self.visible(action.namespace, place):
                    if all(match(*pair, {}) for pair in zip(action.terms, name.values, strict=False)):
                        yield name

    def _is_known(self, namespace: Namespace, text: str, holder: Holder) -> bool:
        key = namespace.key(text)
        return key in namespace.builtins or self.cursor.look_up(namespace, key, holder) is not None

    def visible(self, namespace: Namespace, holder: Holder) -> list[Name]:
        found = []
        for key in self._candidates(namespace):
            declaration = self.cursor.look_up(namespace, key, holder)
            if declaration and not self._is_being_typed(declaration):
                found.append(Name(declaration.text, namespace, declaration))
            elif key in namespace.builtins:
                found.append(Name(namespace.spellings[key], namespace, None))
        return found

    def _candidates(self, namespace: Namespace) -> list[str]:
        cursor, document = self.cursor, self.document
        if namespace.exported:
            exported = document.declarations.all_exported()
            declared: Collection[str] = [each.name for each in exported if each.namespace is namespace]
        else:
            declared = document.names.of_kind(namespace)
        here = [each.name for each in cursor.resolver.declared if each.namespace is namespace]
        if len(declared) <= MOST_OFFERED:
            return list(dict.fromkeys([*here, *declared, *namespace.builtins]))
        self.is_complete = False
        index = document.chunks.index(cursor.chunk)
        chunks = document.chunks.all[max(index - _NEARBY_CHUNKS, 0) : index + _NEARBY_CHUNKS]
        around = chain.from_iterable(map(document.declared_in, chunks))
        nearby = (each.name for each in around if each.namespace is namespace)
        everything = chain(here, nearby, namespace.builtins, declared)
        matching = (name for name in everything if self.typed in name.casefold())
        return list(dict.fromkeys(islice(matching, _MOST_LOOKED_UP)))

    def _is_being_typed(self, declaration: Declaration) -> bool:
        """A name that is made by its first use is declared by each half-typed word."""
        file = self.document.file
        if declaration.file is not file or file.position(declaration.chunk, declaration.start) != self.start:
            return False
        entry = self.document.names.find(declaration.namespace, declaration.name)
        return entry is None or len(entry.declarations) <= 1

    def _distance(self, name: Name) -> tuple[int, float]:
        if name.declaration is None:
            return 2, 0
        if name.declaration.file is not self.document.file:
            return 1, 0
        return 0, abs(float(name.declaration.chunk.key) - float(self.cursor.chunk.key))

    def _faults(self, name: Name) -> int:
        """How many problems the chunk has with this name at the cursor, and its brackets closed."""
        cursor = self.cursor
        closers: list[str] = []
        for text in cursor.tokens.texts:
            if text in _CLOSERS:
                closers.append(_CLOSERS[text])
            elif closers[-1:] == [text]:
                closers.pop()
        trial = " ".join([cursor.text + name.text, *reversed(closers)])
        return len(Cursor(self.document, cursor.number, trial).resolver.problems)
