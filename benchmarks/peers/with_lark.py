"""Parse a kw file to a tree with Lark's LALR. An error in it ends the process with status 1."""

import sys
from pathlib import Path

from lark import Lark

Lark.open("kw.lark", rel_to=__file__, parser="lalr").parse(Path(sys.argv[1]).read_text(encoding="utf-8"))
