"""The option `shown` of a kind of name."""

import pytest

from kwls.grammar.loader import load_grammar

GRAMMAR = """\
kwls 1
language a
files "*.a"
token NAME /[a-z]+/
domain type inferred = number | list of type
domain mode = copied | passed
names variable(mode, type) shown %s
statements s
  LET <NAME binds variable(copied, number)>
"""


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ('"var {name}: {t}" (passed, t)', None),
        ('"{name}"', None),
        ('"{t}" (_, t)', "this must hold {name}, once"),
        ('"{name}: {u}" (_, t)', "{u} stands for nothing here; this may hold {name} and the variables"),
        ('"{name}: {t}" (_, list of t)', "`shown` takes only forms and variables"),
    ],
)
def test_mistakes(tmp_path, option, expected):
    (path := tmp_path / "a.kwg").write_text(GRAMMAR % option, encoding="utf-8")
    found = [each.message[: len(expected or "")] for each in load_grammar(path).diagnostics]
    assert found == ([expected] if expected else [])
