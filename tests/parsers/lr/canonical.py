"""Knuth's LR(k) test, straight from the definition."""

from collections import defaultdict
from functools import cache


def is_lr(grammar, lookahead):
    useful = grammar.useful_rules
    first = defaultdict(set, {symbol: {(symbol,)[:lookahead]} for symbol in (*grammar.terminals, None)})

    def begin(symbols, after=()):
        strings = {after}
        for symbol in reversed(symbols):
            strings = {(left + right)[:lookahead] for left in first[symbol] for right in strings}
        return strings

    growing = True
    while growing:
        growing = False
        for head, rules in useful.items():
            found = set().union(*(begin(grammar.rules[rule].body) for rule in rules))
            growing |= found != first[head]
            first[head] = found
    begin = cache(begin)

    def close(items):
        pending, seen = list(items), set(items)
        for _, rest, after in pending:
            for rule in useful.get(rest[0], ()) if rest else ():
                new = {(rule, grammar.rules[rule].body, string) for string in begin(rest[1:], after)} - seen
                seen |= new
                pending += new
        return frozenset(seen)

    states = [close([(None, (grammar.start, None), ())])]
    for state in states:
        moves, targets = defaultdict(set), defaultdict(list)
        for rule, rest, after in state:
            if not rest:
                moves[after].add(rule)
                continue
            targets[rest[0]].append((rule, rest[1:], after))
            if rest[0] is None or rest[0] in grammar.terminals:
                for string in begin(rest, after):
                    moves[string].add("shift")
        if any(len(rivals) > 1 for rivals in moves.values()):
            return False
        states += {close(items) for items in targets.values()} - set(states)
    return True
