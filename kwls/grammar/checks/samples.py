"""Texts that a token's pattern matches, and what may stand round them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, product
from random import Random

from kwls.grammar.lexing.regex_graph import START, RegexGraph
from kwls.grammar.lexing.regexes import analyse, reachable
from kwls.grammar.lexing.tokens import TokenKind
from kwls_parsers import LimitExceeded

_SAMPLES = 300
_LONGEST_WALK = 12
_MOST_PLACED = 24
_MOST_PER_CONDITION = 6
_MOST_NEIGHBOURS = 30
_NEIGHBOURS = ("", " ", "a", "0", ";", " a ")
_PIECES = re.compile(r"\\.|\[\^?\]?(?:\\.|[^]\\])*\]|\(\?<?[=!]|[()]")


def samples(graph: RegexGraph) -> Iterator[str]:
    """Varied texts, always the same. Those that break a condition, such as \\b, are no matches."""
    random = Random(0)
    letters = [graph.characters(bits) for bits in graph.reads]
    usable = [[step.place for step in steps if letters[step.place]] for steps in graph.steps]
    sources: list[list[int]] = [[] for _ in usable]
    for place, successors in enumerate(usable):
        for successor in successors:
            sources[successor].append(place)
    ends = [exit.place for exit in graph.exits]
    nearness = {place: rank for rank, place in enumerate(reachable(ends, sources.__getitem__))}
    usable = [[place for place in successors if place in nearness] for successors in usable]
    openings = [(place, letter) for place in usable[START] for letter in letters[place]]
    for count in range(max(_SAMPLES, len(openings)) if openings else 0):
        place, text = openings[count % len(openings)]
        length = random.randrange(_LONGEST_WALK)
        while usable[place] and (len(text) < length or place not in ends):
            wander = len(text) < length
            place = random.choice(usable[place]) if wander else min(usable[place], key=nearness.__getitem__)
            text += random.choice(letters[place])
        yield text


def placed_samples(token: TokenKind, others: Iterable[TokenKind]) -> Iterator[tuple[str, int]]:
    """Lines, each with the offset at which a text of the token starts.

    What stands round it is chosen to meet and to break the conditions in its pattern and in the others'.
    """
    if token.quoting:
        texts = [f"{mark}{body}{mark}" for mark in token.quoting.quotes for body in ("0", "", "a b")]
    else:
        texts = _some_samples(analyse(token.pattern).graph, _MOST_PLACED)
    befores, afters = list(_NEIGHBOURS), list(_NEIGHBOURS)
    conditions = dict.fromkeys(each for kind in (token, *others) for each in _conditions(kind.pattern))
    for is_behind, condition in islice(conditions, _MOST_NEIGHBOURS):
        with suppress(re.error, LimitExceeded):
            (befores if is_behind else afters).extend(
                _some_samples(RegexGraph(condition), _MOST_PER_CONDITION)
            )
    sides = (list(dict.fromkeys(each))[:_MOST_NEIGHBOURS] for each in (befores, afters))
    for before, after, text in product(*sides, texts):
        yield before + text + after, len(before)


def _some_samples(graph: RegexGraph, most: int) -> list[str]:
    """Patterns beyond ASCII are slow to compile, so such texts are only a last resort."""
    found = dict.fromkeys(samples(graph))
    return list(islice(filter(str.isascii, found), most)) or list(found)[:most]


def _conditions(pattern: str) -> Iterator[tuple[bool, str]]:
    """The pattern in each look-around, and whether it looks behind."""
    opened: list[re.Match[str]] = []
    for piece in _PIECES.finditer(pattern):
        if piece[0][0] == "(":
            opened.append(piece)
        elif piece[0] == ")" and opened and (opener := opened.pop())[0] != "(":
            yield "<" in opener[0], pattern[opener.end() : piece.start()]
