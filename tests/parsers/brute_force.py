"""Random grammars, and slow but plainly right answers about them."""

from itertools import product

from kwls_parsers import Grammar, Rule


def random_grammar(rng, nonterminals="SAB", terminals="abc", lengths=(0, 1, 1, 2, 2, 3)):
    rules = [
        Rule(head, tuple(rng.choices(nonterminals + terminals * 2, k=rng.choice(lengths))))
        for head in nonterminals
        for _ in range(rng.randint(1, 3))
    ]
    return Grammar(tuple(rules), nonterminals[0], frozenset(terminals))


def strings(terminals, longest):
    return [word for size in range(longest + 1) for word in product(sorted(terminals), repeat=size)]


def beginnings(grammar, longest):
    """Every sentence, cut to `longest` + 1 terminals."""
    found = {terminal: {(terminal,)} for terminal in grammar.terminals}
    growing = True
    while growing:
        growing = False
        for rule in grammar.rules:
            words = {()}
            for symbol in rule.body:
                words = {(left + right)[: longest + 1] for left in words for right in found.get(symbol, ())}
            known = found.setdefault(rule.head, set())
            growing |= not words <= known
            known |= words
    return found.get(grammar.start, set())


def sentences(grammar, longest):
    return {word for word in beginnings(grammar, longest) if len(word) <= longest}


def viable_prefixes(grammar, longest):
    return {word[:size] for word in beginnings(grammar, longest) for size in range(longest + 1)}


def derivations(grammar, word, repeats=1):
    """Every tree of `word` in which no path holds one nonterminal over one span more than `repeats` times.

    A word has infinitely many trees just when allowing two repeats finds more than allowing one.
    """

    def of_symbol(symbol, start, stop, above):
        if symbol in grammar.terminals:
            return [()] if word[start:stop] == (symbol,) else []
        if above.count((symbol, start, stop)) >= repeats:
            return []
        above = (*above, (symbol, start, stop))
        return [
            (*children, index)
            for index, rule in enumerate(grammar.rules)
            if rule.head == symbol
            for children in of_body(rule.body, start, stop, above)
        ]

    def of_body(body, start, stop, above):
        if not body:
            return [()] if start == stop else []
        return [
            first + rest
            for middle in range(start, stop + 1)
            if (firsts := of_symbol(body[0], start, middle, above))
            for rest in of_body(body[1:], middle, stop, above)
            for first in firsts
        ]

    return set(of_symbol(grammar.start, 0, len(word), ()))
