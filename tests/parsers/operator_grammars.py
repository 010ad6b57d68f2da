"""Operator grammars, fixed and random, and sentences long enough to exercise them."""

from itertools import pairwise

from kwls_parsers import Grammar

ARITHMETIC = Grammar.of("E -> E + T | E - T | T", "T -> T * F | F", "F -> - F | P", "P -> a | ( E )")


def random_operator_grammar(rng):
    """Levels of operators over atoms and brackets. At times a symbol is reused or an operand is astray."""
    levels = [f"L{level}" for level in range(rng.randint(2, 4))]
    symbols = rng.sample("+*-!", 4)
    lines = []
    for level, below in pairwise(levels):
        bodies = [below]
        for _ in range(rng.choice((1, 1, 2))):
            symbol = symbols.pop() if symbols and rng.random() < 0.85 else rng.choice("+*-!")
            other = below if rng.random() < 0.85 else rng.choice(levels)
            forms = [
                f"{level} {symbol} {other}",
                f"{other} {symbol} {level}",
                f"{other} {symbol} {below}",
                f"{symbol} {level}",
                f"{level} {symbol}",
                f"{level} ( {other} )",
                f"{below} {symbol} {other} ) {level}",
                f"{level} Sign {other}",
            ]
            bodies.append(rng.choice(forms))
        lines.append(f"{level} -> {' | '.join(bodies)}")
    atoms = rng.sample(["( L0 )", "( )", "a ( L0 )", "! L0 !", "( L1 + L1 )"], rng.randint(0, 2))
    lines.append(f"{levels[-1]} -> {' | '.join(['a', *atoms])}")
    return Grammar.of(*lines, "Sign -> + | -")


def random_sentence(rng, grammar, choices=6):
    """Make so many random choices of rule, and finish by the shortest way."""
    symbols = [grammar.start]
    for _ in range(choices):
        places = [place for place, symbol in enumerate(symbols) if symbol not in grammar.terminals]
        if places:
            place = rng.choice(places)
            symbols[place : place + 1] = grammar.rules[rng.choice(grammar.useful_rules[symbols[place]])].body
    return grammar.shortest_sentence(symbols)
