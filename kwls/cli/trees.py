"""Derivations as text."""

import json
import re
from collections.abc import Sequence

from kwls.grammar.expressions import HELPER
from kwls_parsers import Derivation, Grammar, Tree, build_tree

_NEEDS_QUOTES = re.compile(r'[\s()"]')


def bracketed(grammar: Grammar, derivation: Derivation, texts: Sequence[str]) -> str:
    """A rule that the author didn't write leaves its children to its parent."""
    pieces = []
    pending: list[Tree | int | str] = [build_tree(grammar, derivation)]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            pieces.append(node)
        elif isinstance(node, int):
            text = texts[node]
            pieces += (" ", json.dumps(text, ensure_ascii=False) if _NEEDS_QUOTES.search(text) else text)
        else:
            if HELPER not in (head := grammar.rules[node.rule].head):
                pieces += (" (", head)
                pending.append(")")
            pending += reversed(node.children)
    return "".join(pieces).lstrip()


def largest_empty_tree(grammar: Grammar) -> int:
    """The most rules in a tree of no tokens that goes round no cycle, roughly.

    It can be exponential in the size of the grammar, and so can the digits in the number of such trees.
    """
    nullable = grammar.nullable
    bodies = {
        head: [body for index in rules if nullable.issuperset(body := grammar.rules[index].body)]
        for head, rules in grammar.useful_rules.items()
        if head in nullable
    }
    sizes: dict[str, int] = {}
    pending = [(head, False) for head in bodies]
    while pending:
        head, has_parts = pending.pop()
        if has_parts:
            sizes[head] = 1 + max(sum(map(sizes.__getitem__, body)) for body in bodies[head])
        elif head not in sizes:
            sizes[head] = 1
            pending.append((head, True))
            pending += ((symbol, False) for body in bodies[head] for symbol in body)
    return max(sizes.values(), default=0)
