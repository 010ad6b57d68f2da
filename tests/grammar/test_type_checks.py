"""What a newcomer gets wrong about types and calls, where the grammar still reads."""

import pytest

from tests.grammar.grammars import WORDS, review

GRAMMAR = f"""{WORDS}domain type = whole | real | list of type shown "[{{1}}]"
predicate type is fit for type
  t is fit for t
  whole is fit for t  where t is real
function item of type -> type
  item of list of t -> t
  item of _ -> real
inherited result(type)
names parameter(type) may-be-unused
names routine hoisted takes parameter undefined "no {{name}}"
statements command
  DEF <NAME declares outer routine> <NAME declares parameter(t)> : <type(t)> DO <command>
    opens scope
    gives result(t)
  CALL <NAME calls routine> <argument>
  RETURN <value(fit for t) else "{{found}} is no {{t}}">
    given result(t)
statements type(type)
  WHOLE -> whole
expression argument
  value(s) fills parameter(t)  where s is fit for t
expression value(type)
  NAME uses parameter(t) -> item of t
"""


def changed(old, new):
    assert GRAMMAR.count(old) == 1
    return GRAMMAR.replace(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("CALL", "RUN"),
        ("  CALL", "  INDEX <NAME uses parameter> <argument>\n  CALL"),
        ("  item of _", "  item of whole -> whole\n  item of _"),
        ("  t is fit for t\n", "  t is fit for t\n  list of s is fit for list of t  where s is fit for t\n"),
    ],
)
def test_sound_grammars(old, new):
    review(changed(old, new))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("CALL <NAME calls", "‸CALL <NAME uses", "write `calls routine`"),
        ("DEF <NAME declares outer routine>", "DEF ‸<NAME declares routine>", "add `outer`"),
        ("  CALL", "  SUB ‸<NAME declares routine> <NAME declares parameter>\n  CALL", "add `opens scope`"),
        ("  CALL", "  ‸SOON <NAME>\n    opens scope forward\n  CALL", "declares no name"),
        ("  CALL", "  AT ‸<NAME uses parameter ahead>\n  CALL", "unless parameter is `ordered`"),
        ("  CALL", "  LET ‸<value(fit for t)> = <value(t)>\n  CALL", "t has no value yet"),
        (
            "value(s) fills parameter(t)  where s is fit for t",
            "‸value(fit for t) fills parameter(t)",
            "t has no value",
        ),
        ("  item of _ -> real", "  item of _ -> real\n  ‸item of whole -> whole", "never counts"),
        ("  item of _ -> real", "  ‸item of _ -> t  where t is real", "gives t a value"),
        ("  WHOLE -> whole", "  ‸WHOLE", "doesn't give type its affixes"),
        ("no {t}", "no {‸type}", "{needed}, {found} and the variables"),
        ("no {name}", "no {‸routine}", "may hold {name}"),
        ("[{1}]", "[{‸type}]", "{1}, {2}"),
    ],
)
def test_one_warning(old, new, expected):
    (found,) = review(changed(old, new), "warning")
    assert expected in found.message


def test_an_inherited_affix_that_is_only_set():
    grammar = changed("given result(t)", "sets t to real").replace("inherited result", "inherited ‸result")
    review(grammar, "warning unused-definition: nothing reads result")


def test_calls_without_arguments():
    grammar = changed("value(s) fills parameter(t)  where s is fit for t", "value")
    review(grammar.replace("<NAME calls", "‸<NAME calls"), "warning bad-affix: write `fills KIND`")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("domain type", "domain ‸inferred type", "domain type inferred"),
        (
            "names parameter(type) may-be-unused",
            "names parameter kind of ‸later\nnames later(type)",
            "further up",
        ),
        ("may-be-unused", "may-be-unused ‸kind of routine", "straight after the name"),
        ("takes parameter", "takes parameter ‸takes routine", "takes one kind"),
        ('"no {name}"', '"no" builtin "f" with "x", ‸"x"', "a parameter x already"),
        ("fit for type", "fit for ‸t", "write a domain here"),
        ("function item of type", "function item‸(type)", "no brackets"),
        ("item of _ -> real", "item of whole ‸| real -> real", "a line for each"),
        ("t is fit for t\n  whole", 't is fit for t ‸else "no"\n  whole', "only a case with `is not`"),
        ("value(fit for t)", "value(‸fit t)", "the nearest is `fit for type`"),
        ("value(fit for t)", "value(whole ‸| real)", "brackets hold no choice"),
        ("where t is real", "where t is real ‸or whole", "write | between choices"),
        ("where s is fit", "where ‸item is fit", "item is not an affix of this rule"),
        ("value(s) fills", "(value(s)) ‸fills", "`fills` goes straight after"),
        ("  CALL", "  STOP ‸given result\n  CALL", "an option goes on a line of its own"),
        ("  CALL", "  PUT <value(t)> ‸where t is real\n  CALL", "a condition goes inside a hole"),
        ("  CALL", "  PUT\n    ‸-> real\n  CALL", "these statements have no affixes"),
    ],
)
def test_one_error(old, new, expected):
    (found,) = review(changed(old, new), "error")
    assert expected in found.message
