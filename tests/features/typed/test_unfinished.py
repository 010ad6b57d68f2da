"""The shortest ending of an expression, against a list of all short sentences."""

import random
from itertools import product

from kwls.analysis.queries.unfinished import Unfinished
from tests.parsers.brute_force import random_grammar, sentences

LONGEST = 6


def test_endings_are_the_shortest():
    chance, compared = random.Random(1), 0
    for _ in range(60):
        grammar = random_grammar(chance)
        known = {tuple(each) for each in sentences(grammar, LONGEST)}
        for start in (each for length in range(3) for each in product("abc", repeat=length)):
            unfinished = Unfinished(grammar, start)
            for next in ("", *"abc"):
                ending = unfinished.ending(unfinished.waiting_for(next) if next else None)
                begun = (*start, *next)
                fitting = {each[len(start) :] for each in known if each[: len(begun)] == begun}
                if fitting:
                    compared += 1
                    assert ending in fitting and len(ending) == min(map(len, fitting))
                else:
                    assert ending is None or len(start) + len(ending) > LONGEST
    assert compared > 200
