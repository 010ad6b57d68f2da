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
