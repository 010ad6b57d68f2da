"""Makes, changes and shrinks cases. A case is two texts with `BETWEEN` between them.

For a language they are a program before and after an edit. For the loader they are a grammar and a program.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from random import Random

from kwls.grammar.bundled import bundled_grammars
from tests.analysis.editing import MATERIALS, SCRIPT_GRAMMAR

BETWEEN = "\n=====\n"
LOADER = "grammar"

_NOTATION = Path(__file__).resolve().parent.parent / "docs" / "notation.md"
_LINES_IN_A_SEED = 25
_PIECE = re.compile(r"\w+|\s+|.", re.DOTALL)
_ODDITIES = (
    *"\n\t \"'`\\#()[]{}<>*+?|:;,.-=0\0\f\u00a0\u201c\u0430\u00df\u0130\u0301\U0001f600",
    "\n  ",
    "9" * 30,
)


def examples(language: str) -> list[Path]:
    return sorted((bundled_grammars()[language].parent / "examples").iterdir())


def _programs(language: str) -> Iterator[str]:
    for path in examples(language):
        yield path.read_text(encoding="utf-8")
    for path in sorted(bundled_grammars()[language].parent.rglob("*.kwt")):
        for case in path.read_text(encoding="utf-8").split("\n===")[1:]:
            lines = [line[2:] for line in case.split("\n") if line.startswith("|")]
            yield "\n".join(lines[:_LINES_IN_A_SEED])


def seeds(target: str) -> list[str]:
    if target != LOADER:
        return [program + BETWEEN + program for program in _programs(target)]
    found = []
    for language, path in bundled_grammars().items():
        grammar = re.sub(r"(?m)^ *#.*\n", "", path.read_text(encoding="utf-8"))
        for text in (grammar, f'kwls 1\nextends "{language}"\nlanguage more\n'):
            found.append(text + BETWEEN + examples(language)[0].read_text(encoding="utf-8"))
    # Small grammars load far sooner than the bundled ones.
    return [
        *found,
        SCRIPT_GRAMMAR + BETWEEN + MATERIALS["script"].text(Random(0), _LINES_IN_A_SEED),
        *map(BETWEEN.join, manual().values()),
    ]


@cache
def manual() -> dict[str, tuple[str, str]]:
    """By file name, each grammar in the manual and the program that is shown for it."""
    found = {}
    for section in _NOTATION.read_text(encoding="utf-8").split("\n```kwg ")[1:]:
        name, _, grammar = section.partition("```")[0].partition("\n")
        found[name] = grammar, "\n".join(re.findall(r"(?m)^\| ([^|\n]*)$", section))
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
