"""Makes, changes and shrinks cases. A case is two texts with `BETWEEN` between them.

For a language they are a program before and after an edit. For the loader they are a grammar and a program.
"""

import re
from collections.abc import Callable
from random import Random

from fuzz.subjects import all_subjects, subject
from kwls.grammar.bundled import bundled_grammars

BETWEEN = "\n=====\n"
LOADER = "grammar"

_PIECE = re.compile(r"\w+|\s+|.", re.DOTALL)
_ODDITIES = (
    *"\n\t \"'`\\#()[]{}<>*+?|:;,.-=0\0\f\u00a0\u201c\u0430\u00df\u0130\u0301\U0001f600",
    "\n  ",
    "\\\n",
    "9" * 30,
)


def seeds(target: str) -> list[str]:
    if target != LOADER:
        return [program + BETWEEN + program for program in subject(target).programs]
    found = []
    for name, grammar, programs, _ in all_subjects():
        found.append(re.sub(r"(?m)^ *#.*\n", "", grammar) + BETWEEN + programs[0])
        if name in bundled_grammars():
            found.append(f'kwls 1\nextends "{name}"\nlanguage more\n' + BETWEEN + programs[0])
    return found


def mutated(case: str, donors: list[str], random: Random, target: str) -> str:
    first, _, second = case.partition(BETWEEN)
    donor_first, _, donor_second = random.choice(donors).partition(BETWEEN)
    if target != LOADER:
        first = random.choice((first, second))
        return first + BETWEEN + _changed(second, donor_second, random)
    if random.random() < 0.8:
        return _changed(first, donor_first, random) + BETWEEN + second
    return first + BETWEEN + _changed(second, donor_second, random)


def _changed(text: str, donor: str, random: Random) -> str:
    split = random.choice((_lines, _PIECE.findall, _PIECE.findall))
    pieces = split(text)
    source = random.choice((pieces, split(donor), _ODDITIES)) or _ODDITIES
    at, start = random.randint(0, len(pieces)), random.randrange(len(source))
    removed, added = random.choice(((0, 1), (1, 0), (1, 1), (1, 1), (0, 4), (4, 0), (3, 3)))
    pieces[at : at + removed] = source[start : start + added]
    return "".join(pieces)


def _lines(text: str) -> list[str]:
    return text.splitlines(keepends=True)


def shrunk(case: str, still_fails: Callable[[str], bool], most_tries: int = 300) -> str:
    """Takes out ever shorter stretches, first of lines and then of words and signs."""
    for split in (_lines, _PIECE.findall):
        pieces = split(case)
        length = len(pieces)
        while length := length // 2:
            for start in reversed(range(0, len(pieces), length)):
                rest = pieces[:start] + pieces[start + length :]
                most_tries -= 1
                if most_tries >= 0 and still_fails("".join(rest)):
                    pieces = rest
        case = "".join(pieces)
    return case
