"""The notation's own words, where they could be taken for a name that a grammar defines.

These lists are part of the format, and can't grow: a new word must give way to a name that is spelt like it.
"""

import re

from kwls.grammar.names import Verb

CLAUSES = ("where", "when", "else", "error", "means", "and")
FIXITIES = ("left", "right", "nonassoc", "infix", "prefix", "postfix")

VARIABLE = re.compile("[b-z]")
"""No word of a form is spelt like this, so no new form can capture a variable. `a` is left to the forms."""

_IN_HOLES = ("newline", "indent", "dedent")
_IN_RULES = (*CLAUSES, *Verb, *FIXITIES, "like", "empty", "not", "or", "under", "over", "_", *_IN_HOLES)

RESERVED: dict[str, tuple[str, ...]] = {
    "token": _IN_RULES,
    "role": _IN_RULES,
    "expression": _IN_RULES,
    "statements": _IN_HOLES,
    "pattern": _IN_HOLES,
    "fragment": _IN_HOLES,
    "names": ("outer", "inner", "unless"),
    "inherited": ("outer", "inner", "unless"),
    "domain": ("token", "_"),
}
"""What each section can't define."""
