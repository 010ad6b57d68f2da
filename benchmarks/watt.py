"""Watt's experiment (section 4.7): the AF-LR parser against an LR parser with checks written by hand.

Both take the language of his figure 4.11, with names as tokens that have a text (section 4.8).
"""

import random
from collections.abc import Callable
from time import perf_counter
from typing import TypeAlias

from kwls_parsers import Grammar
from kwls_parsers.affix import (
    LOOK_UP,
    AffixGrammar,
    AffixParser,
    AffixRule,
    Call,
    Derived,
    Form,
    Inherited,
    Predicate,
    Term,
    Value,
    Variable,
)
from kwls_parsers.lr import LR

Type: TypeAlias = str | tuple[str, "Type"]
"""`integer`, `boolean`, or the subscript and element types of an array."""

SIMPLE_TYPES = ("integer", "boolean")
NAMES = ("w", "x", "y", "z")

FIGURE_4_12 = Grammar.of(
    "block -> var declarations begin statements end",
    "declarations -> | declarations name : type ;",
    "statements -> statement | statements ; statement",
    "statement -> variable := variable",
    "variable -> name | variable [ variable ]",
    "type -> integer | boolean | array [ type ] of type",
)
DECLARATION, ASSIGNMENT, NAME, SUBSCRIPT, INTEGER, BOOLEAN, ARRAY = 2, 5, 6, 7, 8, 9, 10


def figure_4_11() -> AffixGrammar:
    def rule(head: Call, *body: Call | str) -> AffixRule:
        return AffixRule(head, tuple(Call(part) if isinstance(part, str) else part for part in body))

    def call(symbol: str, *args: Term) -> Call:
        return Call(symbol, args)

    def is_new(host: object, declared: Value, name: Value) -> tuple[()] | None:
        return () if LOOK_UP.function(host, declared, name) is None else None

    names, tag, kind, simple = map(Variable, ("LIST", "TAG", "TYPE", "SIMPLE"))
    array, subscript = Form("array", (simple, kind)), Form("simple", (simple,))
    statement, statements = call("statement", names), call("statements", names)
    variable = call("variable", names, kind)
    rules = (
        rule(call("block"), "var", call("declarations", names), "begin", statements, "end"),
        rule(call("declarations", Form("empty"))),
        rule(
            call("declarations", Form("entry", (names, tag, kind))),
            *(call("declarations", names), call("name", tag), ":", call("type", kind), ";"),
            call("is-new", names, tag),
        ),
        rule(statements, statement),
        rule(statements, statements, ";", statement),
        rule(statement, variable, ":=", variable),
        rule(variable, call("name", tag), call("local", names, tag, kind)),
        rule(variable, call("variable", names, array), "[", call("variable", names, subscript), "]"),
        *(rule(call("type", Form("simple", (Form(word),))), word) for word in SIMPLE_TYPES),
        rule(call("type", array), "array", "[", call("type", subscript), "]", "of", call("type", kind)),
    )
    signatures: dict[str, tuple[Inherited | Derived, ...]] = {
        "declarations": (Derived(),),
        "statements": (Inherited(),),
        "statement": (Inherited(),),
        "variable": (Inherited(), Derived()),
        "type": (Derived(),),
    }
    predicates = {"local": LOOK_UP, "is-new": Predicate(2, 0, is_new)}
    return AffixGrammar(rules, "block", FIGURE_4_12.terminals, signatures, predicates)


def count_errors(parser: LR, kinds: list[str], texts: list[str]) -> int:
    """The hand-written checks: one pass over the derivation, with a dict of names and a stack of types."""
    derivation = parser.read(kinds).derivation
    if derivation is None:
        raise ValueError("the program has a syntax error")
    next_name = iter([text for kind, text in zip(kinds, texts, strict=True) if kind == "name"]).__next__
    declared: dict[str, Type | None] = {}
    types: list[Type | None] = []
    errors = 0
    for rule in derivation:
        if rule == NAME:
            try:
                types.append(declared[next_name()])
            except KeyError:
                types.append(None)
                errors += 1
        elif rule == SUBSCRIPT:
            index, array = types.pop(), types[-1]
            if isinstance(array, tuple):
                types[-1] = array[1]
                errors += index != array[0] and index is not None
            else:
                types[-1] = None
                errors += array is not None
        elif rule == ASSIGNMENT:
            source, target = types.pop(), types.pop()
            errors += source != target and source is not None and target is not None
        elif rule in (INTEGER, BOOLEAN):
            types.append(SIMPLE_TYPES[rule - INTEGER])
        elif rule == ARRAY:
            element, index = types.pop(), types.pop()
            types.append((index, element) if isinstance(index, str) and element else None)
            errors += isinstance(index, tuple)
        elif rule == DECLARATION:
            name = next_name()
            errors += name in declared
            declared[name] = types.pop()
    return errors


def program(statements: int, seed: int = 0) -> list[str]:
    """The words of a correct program, with the four variables of Watt's program 4."""
    rng = random.Random(seed)

    def variable(kind: str, depth: int) -> str:
        if not depth or rng.random() < 0.4:
            return "x" if kind == "integer" else "y"
        test = variable("boolean", depth - 1)
        return f"z [ {test} ]" if kind == "integer" else f"w [ {variable('integer', depth - 1)} ] [ {test} ]"

    kinds = rng.choices(SIMPLE_TYPES, k=statements)
    body = " ; ".join(f"{variable(kind, 3)} := {variable(kind, 3)}" for kind in kinds)
    arrays = "z : array [ boolean ] of integer ; w : array [ integer ] of array [ boolean ] of boolean ;"
    return f"var x : integer ; y : boolean ; {arrays} begin {body} end".split()


def tokens(words: list[str]) -> tuple[list[str], list[str]]:
    return [*("name" if word in NAMES else word for word in words), ""], [*words, ""]


def measure(statements: int = 2000, rounds: int = 7) -> tuple[float, float]:
    """Seconds for AF-LR and for LR with hand-written checks: the best of `rounds`, taken in turns."""
    kinds, texts = tokens(program(statements))
    affix_parser, plain_parser = AffixParser(figure_4_11()), LR(FIGURE_4_12)

    def seconds(accepts: Callable[[], bool]) -> float:
        started = perf_counter()
        if not accepts():
            raise AssertionError("a correct program was refused")
        return perf_counter() - started

    with_affixes, by_hand = [], []
    for _ in range(rounds):
        with_affixes.append(seconds(lambda: affix_parser.read(kinds, texts) == (len(kinds) - 1, (), [])))
        by_hand.append(seconds(lambda: count_errors(plain_parser, kinds, texts) == 0))
    return min(with_affixes), min(by_hand)
