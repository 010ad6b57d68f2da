"""In free form, a syntax error gives no errors of names or types, and hides none that are unrelated."""

import pytest

from kwls.analysis.project.workspace import Workspace
from kwls.text.paths import identity
from tests.corpora import ROOT
from tests.markers import errors

PROGRAM = """\
program p(output);
type
  point = record
    x, y: real
  end;
var
  origin: point;
  count: integer;
procedure late; forward;
procedure shift(var q: point; by: real);
  procedure note;
  begin
    count := count + 1
  end;
begin
  with q do
  begin
    x := x + by;
    y := y + by
  end;
  note
end;
procedure late;
begin
  shift(origin, 1);
  writeln(origin.x)
end;
begin
  late;
  count := 0
end.
"""


@pytest.fixture(scope="module")
def codes_after(tmp_path_factory):
    workspace = Workspace([], [ROOT / "grammars" / "pascal" / "pascal.kwg"])
    path = identity(tmp_path_factory.mktemp("consequences")) / "a.pas"

    def codes(*changes):
        text = PROGRAM
        for old, new in changes:
            assert text.count(old) == 1
            text = text.replace(old, new)
        workspace.open(path, text)
        return [each.code for each in errors(workspace, path)]

    assert not codes()
    return codes


IN_STATEMENTS = [
    ("do\n  begin", "do\n  begn"),
    ("with q do", "with do"),
    ("with q do", "q do"),
    ("x + by;", "x + by"),
    ("+ 1\n  end;", "+ 1\n  edn;"),
    ("by\n  end;", "by\n  ;"),
]
IN_DECLARATIONS = [
    ("point = record", "= record"),
    ("y: real\n  end;", "y: real\n  ;"),
    ("  count: integer", "  : integer"),
    ("procedure shift(", "procedure ("),
    ("var q: point", "var : point"),
    ("\nvar\n", "\nvra\n"),
]


@pytest.mark.parametrize("slip", IN_STATEMENTS + IN_DECLARATIONS)
def test_a_slip_gives_only_its_syntax_error(codes_after, slip):
    assert codes_after(slip) == ["unexpected-token"]


# A misspelt `begin` ends its routine early, and then the next is taken for part of the main program.
@pytest.mark.parametrize("slip", IN_STATEMENTS[1:4])
def test_a_slip_in_one_routine_hides_nothing_in_the_next(codes_after, slip):
    found = codes_after(slip, ("origin, 1", "orign, 1"), ("count := 0", "count := 0.5"))
    assert found == ["unexpected-token", "undefined-name", "type-mismatch"]


@pytest.mark.parametrize("slip", [("x + by;", "x + by"), ("x + by;", "x + ;")])
def test_a_slip_that_leaves_the_nesting_clear_hides_nothing_in_its_routine(codes_after, slip):
    assert codes_after(slip, ("  note\n", "  nite\n")) == ["unexpected-token", "undefined-name"]


def test_a_lost_name_hides_no_wrong_type(codes_after):
    found = codes_after(("var q: point", "var : point"), ("count := 0", "count := 0.5"))
    assert found == ["unexpected-token", "type-mismatch"]
