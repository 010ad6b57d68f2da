"""Derivations: flat, so that they compare, hash and nest to any depth without recursion."""

from typing import TypeAlias

from attrs import frozen

from kwls_parsers.grammar import Grammar

Derivation: TypeAlias = tuple[int, ...]
"""The rules of a tree, children before their parent and left to right: the order of an LR parser."""


@frozen(eq=False, repr=False)
class Tree:
    """A rule over the tokens from `start` up to `stop`. A child is a tree or the index of a token."""

    rule: int
    start: int
    stop: int
    children: tuple["Tree | int", ...]


def build_tree(grammar: Grammar, derivation: Derivation, start: int = 0) -> Tree:
    """Unfold a derivation whose first token has the index `start`."""
    rules, terminals = grammar.rules, grammar.terminals
    position = start + sum(symbol in terminals for rule in derivation for symbol in rules[rule].body)
    # Read backwards, a derivation always expands the rightmost nonterminal.
    remaining = reversed(derivation)
    unfinished: list[tuple[int, int, list[Tree | int]]] = [(next(remaining), position, [])]
    while True:
        rule, stop, children = unfinished[-1]
        body = rules[rule].body
        if len(children) == len(body):
            tree = Tree(rule, position, stop, tuple(reversed(children)))
            unfinished.pop()
            if not unfinished:
                return tree
            unfinished[-1][2].append(tree)
        elif body[-1 - len(children)] in terminals:
            position -= 1
            children.append(position)
        else:
            unfinished.append((next(remaining), position, []))
