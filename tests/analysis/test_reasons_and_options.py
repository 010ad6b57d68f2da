"""Where predicates, messages and the options of statements meet."""

import pytest

from tests import markers

GRAMMAR = """\
kwls 1
language crates
files "*.crates"
token NAME /[a-z]+/
domain wrap = sealed shown "sealed " | open shown ""
domain load = wrap crate shown "{1}crate" | sack
predicate load is stackable
  sack is not stackable  else "a sack would burst"
  open crate is stackable
predicate load is fit for load
  s is fit for _      where s is stackable
  s is fit for t      where t is stackable and s is sealed crate
predicate load is like load
  t is like t
  s is not like t  else "{s} is unlike {t}"
inherited shelf(load)
names part
names routine takes part
names exit unused "{name} is never left"
expression load(load)
  "CRATE" -> open crate
  "SEALED" -> sealed crate
  "SACK" -> sack
statements command
  STACK <load(t)> UNDER <load(fit for t)>
  MATCH <load(t)> TO <load(like t)>
  SHELF <load(t)> <command*> END
    gives shelf(t)
  PUT <load(s) where s is t>
    given shelf(t)
  DEF <NAME declares outer routine declares exit> LATER
    opens scope
    forward
  DEF <NAME declares outer routine declares exit> IS <command*> END
    opens scope
  LEAVE <NAME uses exit>
"""


@pytest.mark.parametrize(
    "case",
    [
        ("STACK CRATE UNDER SEALED",),
        ("STACK CRATE UNDER ‸SACK\nSTACK CRATE UNDER ‸SACK", *["type-mismatch: a sack would burst"] * 2),
        ("MATCH SEALED TO ‸CRATE", "type-mismatch: crate is unlike sealed crate"),
        ("SHELF SACK\nPUT SACK\nPUT ‸CRATE\nEND", "type-mismatch: expected sack, found crate"),
        ("DEF f LATER\nDEF f IS\nLEAVE f\nEND",),
        ("DEF f LATER\nDEF ‸f IS\nEND", "unused-name: f is never left"),
    ],
)
def test_verdicts(case):
    markers.check(f"{case[0]}\n--- crates.kwg\n{GRAMMAR}", *case[1:], name="a.crates")
