"""Affix values that stand for something in a program: an identity, or a value that comes further down."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from attrs import frozen

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.stack import Scope
from kwls.grammar.names import Namespace
from kwls_parsers.affix import ANY, Affix, Value, affix


class Identity(NamedTuple):
    """What `new` gives. Those of one file are in the order of its text."""

    chunk: Chunk
    number: int

    def __str__(self) -> str:
        return ""


@frozen
class Deferred:
    """A value that is not known at its place. Until it is, it matches anything."""

    def __str__(self) -> str:
        return "anything"


@frozen
class Later(Deferred):
    """A later part of its statement gives it. Whichever chunk has that part posts the value as a fact.

    The value will be called by its `nickname`, if it has one.
    """

    chunk: Chunk
    number: int
    nickname: str | None


@frozen
class Ahead(Deferred):
    """An affix of a name that is declared further down."""

    scope: Scope
    space: Namespace
    name: str
    place: int


@frozen
class Unset(Deferred):
    """An inherited affix that nothing has set. A rule that reads it gets this message."""

    message: str


_has_deferred: WeakKeyDictionary[Affix, bool] = WeakKeyDictionary()


def is_deferred(value: Value) -> bool:
    """Whether it is `Deferred`, or has such a part."""
    if not isinstance(value, Affix) or not value.args:
        return isinstance(value, Deferred)
    pending = [value]
    while pending:
        whole = pending.pop()
        if whole not in _has_deferred:
            new = [
                each for each in whole.args if type(each) is Affix and each.args and each not in _has_deferred
            ]
            if new:
                pending += (whole, *new)
            else:
                _has_deferred[whole] = any(map(is_deferred, whole.args))
    return _has_deferred[value]


def replace_deferred(value: Value, meaning_of: Callable[[Any], Value]) -> Value:
    """Also in what `meaning_of` gives. One that comes up again within its own meaning stays as it is."""
    parts_of: dict[Hashable, tuple[Value, ...]] = {}
    done: dict[Hashable, Value] = {}
    pending = [value] if is_deferred(value) else []
    while pending:
        top = pending[-1]
        if top not in parts_of:
            parts = parts_of[top] = top.args if isinstance(top, Affix) else (meaning_of(top),)
            pending += (each for each in parts if each not in parts_of and is_deferred(each))
        elif pending.pop() not in done:
            parts = tuple(done.get(each, each) for each in parts_of[top])
            done[top] = affix(top.name, *parts) if isinstance(top, Affix) else parts[0]
    return done.get(value, value)


def blurred(value: Value) -> Value:
    return replace_deferred(value, lambda deferred: ANY)


def is_unknown(value: Value) -> bool:
    return value is ANY or isinstance(value, Deferred)
