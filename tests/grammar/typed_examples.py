"""Grammars that use every word of the notation for affixes and names."""

import re
from pathlib import Path

_DOCS = Path(__file__).parents[2] / "docs"
_RARE = """kwls 1
language uncommon
extends "base.kwg"
files "*.uncommon"
domain type = number | word token | own identity | unit scope
domain guess inferred = some
names thing(type) ignore "_" unused "{name} is idle"
names package(scope) public merged
names part kind of thing ordered
names action kind of thing takes part
names cell(guess) afresh
role PAIR = NAME in action taking 2
fragment named = <NAME
  declares thing(own new)>
statements command
  PACKAGE <NAME declares outer package(s)> <command>
    opens scope s
  ANNOUNCE <NAME declares outer action> <NAME declares part>*
    opens scope forward
  MAKE <named> <NAME binds cell(some)> <pair>
  POINT <NAME uses part ahead> <NAME uses part or binds thing(word "x")>
  KEY <TEXT(k) where length of k is equal to "1" else "{k} is too long">
expression pair(type)
  PAIR NUMBER NUMBER -> number
"""


def typed_examples() -> dict[str, str]:
    """By name, with `base`, which the others extend. All but one are those of the manual."""
    pages = "".join((_DOCS / name).read_text(encoding="utf-8") for name in ("affixes.md", "names.md"))
    block = re.compile(r"```kwg (\w+)\.kwg\n(.*?)```", re.DOTALL)
    base = dict(block.findall((_DOCS / "notation.md").read_text(encoding="utf-8")))["base"]
    return {"base": base, **dict(block.findall(pages)), "uncommon": _RARE}
