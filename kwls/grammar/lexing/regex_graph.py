"""A regular expression as a graph, with a place for each character that it reads.

It keeps every way of matching a text, as a backtracking matcher tries them all. A set of characters is an
int, with a bit for each character of an alphabet that has one of every sort that the pattern tells apart.
"""

import re
import unicodedata
from collections.abc import Iterable
from re import _parser  # type: ignore[attr-defined]
from typing import Any, NamedTuple

from kwls_parsers import Budget

EVERYTHING = -1
START = 0
_STEPS = 60_000
_MOST_COPIES_OF_CHARACTER = 64
_MOST_COPIES_OF_GROUP = 4
_ASCII = "".join(chr(code) for code in range(128) if chr(code) not in "\r\n")
_ONE_OF_EACH_CATEGORY = "éÉǅʰ中\u0301\u0903\u20dd٣Ⅷ½‿–「」«»¡×€´©\u00a0\u2028\u2029"
# While a pattern is parsed, a private character stands for each \p{...}.
_FIRST_CATEGORY = 0x10FF00
_CATEGORY = re.compile(r"\\p\{(\w*)\}|\\.", re.DOTALL)
_CLASSES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}
_SINGLE = ("LITERAL", "NOT_LITERAL", "ANY", "IN")


class Step(NamedTuple):
    """A way to or from `place`, between one of the characters `before` and one of those `after`.

    It is not `certain` if it passes a condition that the graph can't express.
    """

    place: int = START
    before: int = EVERYTHING
    after: int = EVERYTHING
    certain: bool = True

    def through(self, other: "Step") -> "Step":
        return Step(
            self.place, self.before & other.before, self.after & other.after, self.certain and other.certain
        )


class _Part(NamedTuple):
    entries: list[Step]
    exits: list[Step]
    bypasses: list[Step]


_NOTHING = _Part([], [], [Step()])
_OPAQUE = Step(certain=False)


class RegexGraph:
    """By place: `reads` has its characters, and `steps` the ways on. Raises re.error or LimitExceeded."""

    def __init__(self, pattern: str) -> None:
        self.budget = Budget(_STEPS)
        self.reads = [EVERYTHING]
        self.steps: list[list[Step]] = [[]]
        self.greedy_runs: set[int] = set()
        """Places that repeat themselves for as long as they can before they try anything else."""
        self.is_exact = True
        """False if the pattern looks around or counts far, which the graph can only come near."""
        self._categories: dict[str, int] = {}
        parsed = _parser.parse(_CATEGORY.sub(self._stand_in, pattern))
        self.alphabet = "".join(dict.fromkeys(_ASCII + _ONE_OF_EACH_CATEGORY + _landmarks(parsed)))
        self._bits = {character: 1 << index for index, character in enumerate(self.alphabet)}
        self.exits = self._join(_Part([], [Step()], []), self._sequence(parsed, False)).exits

    def characters(self, bits: int) -> str:
        return "".join(character for character, bit in self._bits.items() if bit & bits)

    def _stand_in(self, escape: re.Match[str]) -> str:
        if escape[1] is None:
            return escape[0]
        return chr(self._categories.setdefault(escape[1], _FIRST_CATEGORY + len(self._categories)))

    def _set_of(self, characters: Iterable[str]) -> int:
        self.budget.spend(len(self.alphabet) // 32)
        return sum({self._bits.get(character, 0) for character in characters})

    def _matched_by(self, operation: str, argument: Any, any_case: bool) -> int:
        if operation == "ANY":
            return EVERYTHING
        if operation == "NOT_LITERAL":
            return ~self._matched_by("LITERAL", argument, any_case)
        if operation == "IN":
            bits, negated = 0, str(argument[0][0]) == "NEGATE"
            for inner, value in argument[negated:]:
                bits |= self._matched_by(str(inner), value, any_case)
            return ~bits if negated else bits
        if operation == "CATEGORY":
            bits = self._set_of(re.findall(_CLASSES[str(argument).rpartition("_")[2]], self.alphabet))
            return ~bits if "NOT" in str(argument) else bits
        if operation == "RANGE":
            if argument[1] in self._categories.values():
                raise re.error("a range can't end in a Unicode category")
            found = "".join(each for each in self.alphabet if argument[0] <= ord(each) <= argument[1])
        elif name := next((name for name, code in self._categories.items() if code == argument), None):
            found = "".join(each for each in self.alphabet if unicodedata.category(each).startswith(name))
        else:
            found = chr(argument)
        return self._set_of(found + found.swapcase() if any_case else found)

    def _single(self, items: Any, any_case: bool) -> int | None:
        """The characters, if the items read exactly one."""
        if len(items) == 1 and str(items[0][0]) in _SINGLE:
            return self._matched_by(str(items[0][0]), items[0][1], any_case)
        return None

    def _link(self, exits: list[Step], entries: list[Step]) -> None:
        self.budget.spend(len(exits) * len(entries))
        for exit in exits:
            self.steps[exit.place] += (entry.through(exit) for entry in entries)

    def _join(self, left: _Part, right: _Part) -> _Part:
        def passing(steps: list[Step], bypasses: list[Step]) -> list[Step]:
            self.budget.spend(len(steps) * len(bypasses))
            return [step.through(bypass) for step in steps for bypass in bypasses]

        self._link(left.exits, right.entries)
        return _Part(
            left.entries + passing(right.entries, left.bypasses),
            right.exits + passing(left.exits, right.bypasses),
            passing(left.bypasses, right.bypasses),
        )

    def _sequence(self, items: Any, any_case: bool) -> _Part:
        whole = _NOTHING
        for operation, argument in items:
            whole = self._join(whole, self._item(str(operation), argument, any_case))
        return whole

    def _item(self, operation: str, argument: Any, any_case: bool) -> _Part:
        self.budget.spend(1)
        if operation in _SINGLE:
            step = Step(len(self.reads))
            self.reads.append(self._matched_by(operation, argument, any_case))
            self.steps.append([])
            return _Part([step], [step], [])
        if operation == "BRANCH":
            parts = [self._sequence(items, any_case) for items in argument[1]]
            return _Part(*([step for part in parts for step in part[side]] for side in range(3)))
        if operation == "SUBPATTERN":
            _, added, removed, items = argument
            return self._sequence(items, bool(any_case or added & re.I) and not removed & re.I)
        if operation == "ATOMIC_GROUP":
            if len(argument) == 1 and str(argument[0][0]) == "MAX_REPEAT":
                return self._item("POSSESSIVE_REPEAT", argument[0][1], any_case)
            return self._sequence(argument, any_case)
        if operation.endswith("REPEAT"):
            return self._repeat(operation, argument, any_case)
        if operation.startswith("ASSERT"):
            return self._assertion(operation == "ASSERT", argument[0] > 0, argument[1], any_case)
        return _Part([], [], [_OPAQUE])

    def _assertion(self, wanted: bool, ahead: bool, items: Any, any_case: bool) -> _Part:
        self.is_exact = False
        if (bits := self._single(items, any_case)) is None:
            # Looking costs what reading does, but leads nowhere.
            return _Part(self._sequence(items, any_case).entries, [], [_OPAQUE])
        bits = bits if wanted else ~bits
        return _Part([], [], [Step(after=bits) if ahead else Step(before=bits)])

    def _repeat(self, operation: str, argument: Any, any_case: bool) -> _Part:
        least, most, items = argument
        single = self._single(items, any_case)
        copies = _MOST_COPIES_OF_GROUP if single is None else _MOST_COPIES_OF_CHARACTER
        whole = _NOTHING
        if most <= copies:
            for _ in range(most - least):
                whole = self._join(self._sequence(items, any_case), whole)
                whole = whole._replace(bypasses=[Step()])
        else:
            whole = self._sequence(items, any_case)
            self._link(whole.exits, whole.entries)
            whole = whole if least else whole._replace(bypasses=[Step()])
            self.is_exact &= least <= copies
            least = min(least, copies) - 1
            if single is not None and operation != "MIN_REPEAT":
                self.greedy_runs.add(whole.exits[0].place)
            if single is not None and operation == "POSSESSIVE_REPEAT":
                whole = self._join(whole, _Part([], [], [Step(after=~single)]))
        for _ in range(least):
            whole = self._join(self._sequence(items, any_case), whole)
        return whole


def _landmarks(parsed: Any) -> str:
    """The characters beyond ASCII at which the pattern's sets begin and end."""
    codes: list[int] = []
    pending = [parsed]
    for node in pending:
        operation = node[0] if isinstance(node, tuple) else None
        if operation is _parser.LITERAL or operation is _parser.NOT_LITERAL:
            codes.append(node[1])
        elif operation is _parser.RANGE:
            codes += (*node[1], node[1][1] + 1)
        elif isinstance(node, tuple | list | _parser.SubPattern):
            pending += node
    return "".join(chr(code) for code in codes if 127 < code < _FIRST_CATEGORY)
