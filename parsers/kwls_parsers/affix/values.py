"""Affixes as they exist during a parse: interned trees, so that comparing two is comparing two pointers."""

from collections.abc import Hashable
from typing import Any, Final, TypeAlias, final
from weakref import WeakValueDictionary

Value: TypeAlias = Hashable
"""An `Affix`, or an atom compared with `==`: a token's text or index, or a host's object. Never None."""


@final
class Affix:
    """Made by `affix`, and never changed."""

    __slots__ = ("__weakref__", "args", "name")

    def __init__(self, name: str, args: tuple[Any, ...]) -> None:
        self.name: Final = name
        self.args: Final = args

    def __repr__(self) -> str:
        pieces = []
        pending: list[Affix | str] = [self]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                pieces.append(piece)
                continue
            pieces.append(piece.name)
            closing = ")"
            for arg in reversed(piece.args):
                pending += (closing, arg if isinstance(arg, Affix) else repr(arg))
                closing = ", "
            if piece.args:
                pieces.append("(")
        return "".join(pieces)

    def __reduce__(self) -> str | tuple[Any, ...]:
        return "ANY" if self is ANY else (affix, (self.name, *self.args))


ANY: Final = Affix("ANY", ())
"""Matches anything. It stands for a value that a failure has left unknown."""

_interned: WeakValueDictionary[tuple[str, tuple[Value, ...]], Affix] = WeakValueDictionary()


def affix(name: str, *args: Value) -> Affix:
    """The one affix with this name and these parts. It lives only as long as something uses it."""
    found = _interned.get((name, args))
    if found is None:
        found = _interned[name, args] = Affix(name, args)
    return found


def unify(left: Value, right: Value) -> Value | None:
    """The least specific value that matches both, or None. All comparison of affixes comes here."""
    if left == right or right is ANY:
        return left
    if left is ANY:
        return right
    # Parts are shared, so a pair may be reached by exponentially many paths.
    unified: dict[tuple[Value, Value], Value] = {}
    pending = [(left, right)]
    while pending:
        first, second = pair = pending.pop()
        if first == second or second is ANY:
            unified[pair] = first
        elif first is ANY:
            unified[pair] = second
        elif (
            isinstance(first, Affix)
            and isinstance(second, Affix)
            and has_shape(second, first.name, len(first.args))
        ):
            parts = list(zip(first.args, second.args, strict=True))
            if missing := [part for part in parts if part not in unified]:
                pending += (pair, *missing)
            else:
                unified[pair] = affix(first.name, *(unified[part] for part in parts))
        else:
            return None
    return unified[left, right]


def has_shape(value: Value, name: str, arity: int) -> bool:
    return isinstance(value, Affix) and value is not ANY and value.name == name and len(value.args) == arity
