"""Affix grammars as text: `head(Variable, form(Part)) -> call terminal`, with capitals for variables."""

import re

from kwls_parsers.affix import AffixGrammar, AffixRule, Call, Derived, Form, Inherited, Variable


def calls(text):
    levels = [[]]
    for word, opens, closes in re.findall(r"('.+?'|[^\s(),]+)(\()?|(\))", text):
        if closes:
            args, name = tuple(levels.pop()), levels[-1].pop()
            levels[-1].append((Form if levels[1:] else Call)(name, args))
        elif opens:
            levels[-1].append(word)
            levels.append([])
        elif levels[1:]:
            levels[-1].append(Variable(word) if word[0].isupper() else Form(word))
        else:
            levels[-1].append(Call(word.strip("'")))
    return tuple(levels[0])


def affix_grammar(text, predicates=None, domains=None, **signatures):
    """A signature is a string of `i` and `d`, or the positions themselves. By default all are derived."""
    rules = []
    for line in text.strip().splitlines():
        head, _, bodies = line.partition("->")
        rules += [AffixRule(*calls(head), calls(body)) for body in bodies.split("|")]
    predicates = predicates or {}
    signatures = {rule.head.symbol: "d" * len(rule.head.args) for rule in rules[::-1]} | signatures
    symbols = {call.symbol for rule in rules for call in rule.body}
    places = {"i": Inherited(), "d": Derived()}
    return AffixGrammar(
        tuple(rules),
        rules[0].head.symbol,
        frozenset(symbols - set(signatures) - set(predicates)),
        {name: tuple(places.get(place, place) for place in each) for name, each in signatures.items()},
        predicates,
        domains or {},
    )


def tokens(text):
    """`name=x` is a token of the kind `name` with the text `x`."""
    pairs = [word.split("=") if re.fullmatch(r"\w+=\w+", word) else (word, word) for word in text.split()]
    return [*(kind for kind, _ in pairs), ""], [*(text for _, text in pairs), ""]
