"""Look-behinds for Oniguruma, which refuses most assertions inside one.

Such a look-behind becomes a row of plain ones, each of which tests one character at a known distance.
"""

import re
from collections.abc import Callable
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from kwls.generate.highlighting.parsed_patterns import (
    ONE_CHARACTER,
    Item,
    Untranslatable,
    flags_inside,
    with_flags,
)

_FARTHEST = 65_535
_MOST_STEPS = 2_000
_ASSERTION = re.compile(r"\(\?[=!<>]|(?<!\[)\^|\$")
_WORD_CHARACTER = [("CATEGORY", "CATEGORY_WORD")]


class LookBehind:
    """`translate` writes one item of a pattern for Oniguruma."""

    def __init__(self, translate: Callable[[str, Any, int], str]) -> None:
        self._translate = translate
        self._steps = 0

    def written(self, parsed: Any, flags: int, holds: bool) -> str:
        """Raises Untranslatable."""
        items, width = with_flags(parsed, flags), parsed.getwidth()[0]
        plain = self._starting_back(items, 0)
        if width <= _FARTHEST and not _ASSERTION.search(plain):
            return f"(?<{'=' if holds else '!'}{plain})"
        return _look_ahead(self._starting_back(items, width), holds)

    def _starting_back(self, items: list[Item], back: int) -> str:
        """Matches if the items do from `back` characters before this place. They may reach beyond it."""
        self._steps += 1
        if self._steps > _MOST_STEPS or back > _FARTHEST:
            raise Untranslatable
        if not back or not items:
            return "".join(self._translate(*item) for item in items)
        first, *rest = items
        if first[0] in ONE_CHARACTER:
            return self._character_back(first, back) + self._starting_back(rest, back - 1)
        if first[0] in ("AT", "ASSERT", "ASSERT_NOT", "FAILURE"):
            return self._assertion_back(*first, back) + self._starting_back(rest, back)
        return f"(?:{'|'.join(self._starting_back([*way, *rest], back) for way in _ways(*first))})"

    def _character_back(self, item: Item, back: int) -> str:
        operation, members, flags = item
        character, between = self._translate(*item), f".{{{back - 1}}}" * (back > 1)
        if not character.startswith("(?:(?!"):
            return f"(?<={character}{between})"
        # A set such as [^\W\d] is written with an assertion itself, and so is one that nothing is in.
        if operation == "IN" and str(members[0][0]) == "NEGATE":
            return f"(?<=.{between})(?!{self._character_back((operation, members[1:], flags), back)})"
        return "(?!)"

    def _assertion_back(self, operation: str, argument: Any, flags: int, back: int) -> str:
        if operation.startswith("ASSERT"):
            direction, parsed = argument
            back += parsed.getwidth()[0] if direction < 0 else 0
            return _look_ahead(self._starting_back(with_flags(parsed, flags), back), operation == "ASSERT")
        if "BEGINNING" in str(argument):
            return f"(?<=^.{{{back}}})"
        if "BOUNDARY" not in str(argument):
            return "(?!)"
        before, after = (self._character_back(("IN", _WORD_CHARACTER, flags), back + more) for more in (1, 0))
        return _look_ahead(f"{before}(?!{after})|(?!{before}){after}", "NON" not in str(argument))


def _look_ahead(pattern: str, holds: bool) -> str:
    return f"(?{'=' if holds else '!'}{pattern})"


def _ways(operation: str, argument: Any, flags: int) -> list[list[Item]]:
    """The sequences that a group, a choice or a repetition can stand for. Being atomic is left aside."""
    match operation:
        case "BRANCH":
            return [with_flags(parsed, flags) for parsed in argument[1]]
        case "SUBPATTERN":
            return [with_flags(argument[3], flags_inside(flags, *argument[1:3]))]
        case "ATOMIC_GROUP":
            return [with_flags(argument, flags)]
        case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
            least, most, parsed = argument
            if not most or not parsed.getwidth()[1]:
                return [with_flags(parsed, flags) if least else []]
            fewer = (max(least - 1, 0), most if most is _parser.MAXREPEAT else most - 1, parsed)
            once = [*with_flags(parsed, flags), (operation, fewer, flags)]
            return [once] if least else [once, []]
    raise Untranslatable
