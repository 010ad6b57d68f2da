from random import Random

from kwls_parsers.algebraic import Algebraic
from tests.parsers.brute_force import random_grammar, sentences, strings, viable_prefixes


def test_the_ending_is_the_shortest_that_brute_force_finds():
    rng, endings = Random(11), 0
    for _ in range(80):
        grammar = random_grammar(rng)
        engine, complete, viable = Algebraic(grammar), sentences(grammar, 4), viable_prefixes(grammar, 2)
        for prefix in strings(grammar.terminals, 2):
            ending = engine.ending(prefix)
            assert (ending is not None) == (prefix in viable)
            if longer := [word for word in complete if word[: len(prefix)] == prefix]:
                assert prefix + ending in complete
                assert len(prefix + ending) == min(map(len, longer))
                endings += bool(ending)
    assert endings > 50
