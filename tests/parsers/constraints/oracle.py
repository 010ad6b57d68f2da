"""Definitions 2.1 and 2.2 of the paper, applied to whole trees, and grammars to apply them to."""

from kwls_parsers import Grammar, build_tree
from kwls_parsers.constraints import (
    All,
    ConstrainedGrammar,
    Context,
    Domination,
    Earley,
    Not,
    Operator,
    Some,
    with_operators,
)
from tests.parsers import brute_force


def labelled(grammar, derivation):
    """A tree as (symbol, rule, children). A leaf has no rule."""

    def convert(symbol, tree):
        if isinstance(tree, int):
            return symbol, None, ()
        return symbol, tree.rule, tuple(map(convert, grammar.rules[tree.rule].body, tree.children))

    return convert(grammar.start, build_tree(grammar, derivation))


def brackets(tree):
    symbol, rule, children = tree
    return symbol if rule is None else f"{symbol}({', '.join(map(brackets, children))})"


def proper_analyses(trees):
    slices = {()}
    for symbol, rule, children in trees:
        own = {(symbol,)} | (set() if rule is None else proper_analyses(children))
        slices = {left + right for left in slices for right in own}
    return slices


def paths(trees):
    return {(symbol, *path) for symbol, _, children in trees for path in paths(children)} or {()}


def holds(constraint, left, right, above, children):
    def inner(each):
        return holds(each, left, right, above, children)

    def ends(strings, pattern):
        return any(string[::-1][: len(pattern)] == pattern[::-1] for string in strings)

    def begins(strings, pattern):
        return any(string[: len(pattern)] == pattern for string in strings)

    match constraint:
        case Context(before, after):
            return ends(proper_analyses(left), before) and begins(proper_analyses(right), after)
        case Domination(before, after):
            return ends([above], before) and begins(paths(children), after)
        case Not(negated):
            return not inner(negated)
        case All(each):
            return all(map(inner, each))
        case Some(each):
            return any(map(inner, each))


def is_valid(constraints, tree, left=(), right=(), above=()):
    symbol, rule, children = tree
    return holds(constraints.get(rule, All(())), left, right, above, children) and all(
        is_valid(constraints, child, left + children[:place], children[place + 1 :] + right, (*above, symbol))
        for place, child in enumerate(children)
    )


def valid_derivations(grammar, constraints, word):
    trees = brute_force.derivations(grammar, tuple(word))
    return sorted(tree for tree in trees if is_valid(constraints, labelled(grammar, tree)))


def random_constraint(rng, symbols, depth=2):
    def pattern():
        return tuple(rng.choices(symbols, k=rng.choice((0, 0, 1, 1, 2))))

    kind = rng.choice([Context, Context, Domination] + [Not, Not, Not, All, Some] * bool(depth))
    if kind in (Context, Domination):
        return kind(pattern(), pattern())
    if kind is Not:
        return Not(random_constraint(rng, symbols, depth - 1))
    return kind(tuple(random_constraint(rng, symbols, depth - 1) for _ in range(2)))


def table(levels, *other_lines):
    """A grammar for E, from rows of (bodies, low, high, grouping) and any further rules."""
    rows = [(body, *priority) for bodies, *priority in levels for body in bodies.split(";")]
    grammar = Grammar.of(*other_lines, *(f"E -> {body}" for body, *_ in rows))
    first = len(grammar.rules) - len(rows)
    return with_operators(grammar, [Operator(index, *row[1:]) for index, row in enumerate(rows, first)])


def infix(operators):
    return ";".join(f"E {operator} E" for operator in operators.split())


LEVELS = table(
    [
        (infix("or"), 1, 1),
        (infix("and"), 2, 2),
        ("not E", 3, 3),
        (infix("= <> < <= > >="), 4, 4, "none"),
        (infix("+ -"), 5, 5),
        (infix("* /"), 6, 6),
        ("- E", 7, 7),
        ("E [ E ]", 8, 8),
    ],
    "E -> a | number | text | true | false | ( E ) | [ L ]",
    "L -> E | L , E",
)

INTERVALS = table(
    [
        ("~ E;+ E", 13, 13),
        ("# E;E # E", 12, 12),
        (infix("**"), 10, 11),
        ("- E", 9, 9),
        (infix("*"), 8, 8),
        (infix("/"), 7, 8),
        (infix("+ -"), 6, 6),
        (infix("@ bar"), 5, 5),
        (infix("^^"), 4, 4),
        (infix("^"), 3, 3),
        (infix("<< >< >>"), 1, 1),
        ("*/ E;/* E", 2, 13),
        ("sin E;E mod E", 1, 13),
    ],
    "output -> slashes E slashes",
    "slashes -> | slashes /",
    "E -> a | number | text | ( E )",
)


def after(*symbols):
    return Context(left=symbols)


def before(*symbols):
    return Context(right=symbols)


def random_constrained(rng, share=0.4):
    """A grammar with some sentences and no cycle, and constraints on a share of its rules."""
    while True:
        grammar = brute_force.random_grammar(rng, "SA", "ab", lengths=(0, 1, 1, 1, 2, 2, 2, 3))
        counts = [Earley(grammar).forest(word).count() for word in brute_force.sentences(grammar, 4)]
        if len(counts) > 2 and sum(counts) < 150:
            chosen = [index for index in range(len(grammar.rules)) if rng.random() < share]
            return ConstrainedGrammar(grammar, {index: random_constraint(rng, "SAab") for index in chosen})


def language(constrained, longest):
    grammar = constrained.grammar
    words = brute_force.sentences(grammar, longest)
    return {word for word in words if valid_derivations(grammar, constrained.constraints, word)}


def plain_derivations(plain, word):
    return sorted(map(plain.restore, Earley(plain.grammar).forest(word).derivations()))


ARITHMETIC = Grammar.of("E -> E + T | T", "T -> T * F | F", "F -> a | ( E )")

CONSTRAINED_ARITHMETIC = ConstrainedGrammar(
    Grammar.of("E -> E + E | E * E | ( E ) | a"),
    {0: All((Not(after("+")), Not(after("*")), Not(before("*")))), 1: Not(after("*"))},
)
