"""Texts that a token's pattern matches."""

from collections.abc import Iterator
from random import Random

from kwls.grammar.regex_graph import START, RegexGraph
from kwls.grammar.regexes import reachable

_SAMPLES = 300
_LONGEST_WALK = 12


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
