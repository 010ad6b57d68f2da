"""In each layout, the error is at the first symbol with which a conventional grammar can't go on."""

import os
from random import Random

import pytest

from kwls.analysis.queries.diagnostics import diagnostics_of
from kwls_parsers import Grammar
from kwls_parsers.constraints import Earley
from tests.analysis.test_chunking import opened

TRIES = 100 * int(os.environ.get("KWLS_SEEDS", "3"))
SYNTAX = ("unexpected-token", "unexpected-end", "unknown-statement", "unclosed", "bad-indent")
BREAK = "⏎"

# The languages of layouts.py once more. In the line layouts, BREAK is a line break that counts.
ORACLES = {
    "braces": Grammar.of(
        "program -> | program statement | program def name ( ) block | program def name ( name ) block",
        "block -> { statements }",
        "statements -> | statements statement",
        "statement -> var name = value ; | place = value ; | x ( ) ; | x ( value ) ; | show value ;",
        "statement -> if value block chain | if value block chain else block",
        "chain -> | chain elif value block",
        "name -> x | show",
        "place -> name | name [ value ]",
        "value -> operand | value + operand",
        "operand -> place | 1 | text | ( value )",
    ),
    "wraps": Grammar.of(
        "program -> | program ⏎ | program statement ⏎",
        "statement -> LET x = value | SHOW values | DO ⏎ program END",
        "values -> value | values , value",
        "value -> operand | value or operand",
        "operand -> x | 1 | text | long | ( list )",
        "list -> | list value",
    ),
    "rows": Grammar.of(
        "program -> | program ⏎ | program labels ⏎ | program labels one ⏎ | program one ⏎",
        "labels -> label | labels label",
        "one -> simple | short | long | loop",
        "simple -> x = value | GOTO x | END",
        "short -> IF value THEN run | IF value THEN run ELSE run",
        "run -> simple | run : simple",
        "long -> IF value THEN ⏎ program ENDIF",
        "loop -> FOR x ⏎ closed",
        "closed -> program NEXT | program NEXT x | program FOR x ⏎ named , x",
        "named -> program NEXT x | program FOR x ⏎ named , x",
        "value -> x | 1",
    ),
    "shell": Grammar.of(
        "program -> FROM _ x ⏎ | program FROM _ x ⏎ | program step ⏎",
        "step -> SET _ x _ word | COPY _ word _ word | COPY _ from x _ word _ word | RUN _ words",
        "words -> word | words _ word | heredoc | words _ heredoc",
        "word -> part | word part",
        "part -> / | $ x | quote inside quote",
        "inside -> | inside / | inside _ | inside $ x",
    ),
    "cells": Grammar.of(
        "program -> | program title ⏎ steps",
        "steps -> in step ⏎ | steps in step ⏎",
        "step -> Set variable cell | many items | Log cell",
        "items -> item | items item",
        "item -> variable | cell",
    ),
}
SPELLINGS = {
    "elif": ("else if", "elif", "else  if"),
    "text": ('"a"', '"a\nb"', '"/* # \n"'),
    "or": ("|",),
    "long": ("[[a]]", "[=[\n]]\n]=]"),
    "ENDIF": ("END IF", "endif", "End  If"),
    "label": ("x:",),
    "_": (" ", "  ", " \\\n", " \\\n# x\n\n "),
    "from": ("--from=",),
    "quote": ('"',),
    "heredoc": ("<<A",),
    "title": ("A case", "Log in"),
    "in": ("  ",),
    "many": ("Log Many",),
    "variable": ("$a",),
    "cell": ("a b", "$a b", "Set x", "a # b"),
}


def gaps(name, before, word):
    """What may stand between two symbols and mean nothing."""
    depth = before.count("(") - before.count(")")
    if name == "braces":
        return ("\n",) if before[-1] == "else" else (" ", " ", "\n", " // x\n\n", " /* x\n/* */\n*/ ", "/**/")
    if name == "wraps":
        wraps = (depth > 0 or before[-1] == "," or word == "or") and not word.isupper()
        return (" ", " \\\n", " _ # x\n", "\n# x\n... ", " #[[\n\n]] ", *("\n", " # x\n\n") * wraps)
    if name == "shell":
        return ("", "", "\\\n")
    if name == "cells":
        return ("",) if before[-1] == "in" else ("  ", "\t", "\n  ...  ", "  # x\n...  ")
    return (" ",)


def text_of(name, words, rng):
    """The text, and the line and column of each word."""
    text, places, heredocs = "", [], 0
    for index, word in enumerate(words):
        if index and BREAK not in (word, words[index - 1]):
            text += rng.choice(gaps(name, words[:index], word))
        places.append((text.count("\n"), len(text) - text.rfind("\n") - 1))
        heredocs += word == "heredoc"
        if word == BREAK:
            text += "\n" + "FROM ? \\\n\tA\n" * heredocs
            heredocs = 0
        else:
            text += rng.choice(SPELLINGS.get(word, (word,)))
    return text, places


def viable(oracle, rng):
    words = []
    for _ in range(rng.randint(0, 30)):
        expected = sorted(oracle.expected(words))
        words.append(
            rng.choices(expected, [1 if word in ("(", "[", "+", "or") else 3 for word in expected])[0]
        )
    return words


def finished(oracle, words, rng):
    """Go on to a whole program, preferring what closes something."""
    closers = ("quote", ")", "]", "}", ";", "END", "ENDIF", "NEXT", BREAK, "THEN", "=", "{", "1", "x")
    for _ in range(200):
        if oracle.read(words).derivation is not None:
            return words
        expected = sorted(oracle.expected(words))
        words = [*words, rng.choice([each for each in closers if each in expected][:2] or expected)]
    return None


def syntax_errors(name, text):
    document = opened(name, text)
    document.work()
    return [each for each in diagnostics_of(document) if each.code in SYNTAX]


@pytest.mark.parametrize("name", ORACLES)
def test_a_valid_text_has_no_error_however_it_is_laid_out(name):
    rng, oracle, tried = Random(name), Earley(ORACLES[name]), 0
    for _ in range(TRIES // 3):
        if words := finished(oracle, viable(oracle, rng), rng):
            text, _ = text_of(name, words, rng)
            assert syntax_errors(name, text) == [], text
            tried += 1
    assert tried > TRIES // 6


WRONG = {
    "braces": None,
    "wraps": ("x", "1", "text", "long", "=", ",", ")", "LET", "END"),
    "rows": ("1", "=", "THEN", "GOTO", "x", ","),
    "shell": ("$", "quote", "/"),
    "cells": ("variable", "cell", "many", "Set"),
}
"""Those that can't also be read as something that the oracle doesn't know."""
UNCLEAR = {"shell": (BREAK, "FROM", "SET", "COPY", "RUN", "x", "heredoc", "from"), "cells": (BREAK, "in")}
"""After these, a wrong word could."""


@pytest.mark.parametrize("name", ORACLES)
def test_the_first_error_is_at_the_first_word_with_no_continuation(name):
    rng, grammar, tried = Random(name), ORACLES[name], 0
    oracle = Earley(grammar)
    for _ in range(TRIES):
        words = viable(oracle, rng)
        wrong = sorted(set(WRONG[name] or grammar.terminals) - oracle.expected(words))
        if not wrong or not words or words[-1] in UNCLEAR.get(name, ()):
            continue
        # What follows the wrong word closes every bracket.
        rest = [")"] * (words.count("(") - words.count(")")) if name == "wraps" else []
        text, places = text_of(name, [*words, rng.choice(wrong), *rest, *[BREAK] * (name != "braces")], rng)
        found = syntax_errors(name, text)
        assert found and found[0].range.start == places[len(words)], text
        tried += 1
    assert tried > TRIES // 8
