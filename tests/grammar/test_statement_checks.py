import pytest

from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.loader import load_grammar
from tests.grammar.grammars import WORDS, review

NAME = "token NAME /[a-z]+/\n"
SUM = NAME + 'expression sum\n  NAME\n  left "+" "AND"\n'
MAYBE = NAME + "expression maybe\n  NAME?\n"
GO = "statements s\n"


@pytest.mark.parametrize("name", bundled_grammars())
def test_bundled_grammars_are_faultless(name):
    assert load_grammar(bundled_grammars()[name], thorough=True).diagnostics == []


@pytest.mark.parametrize("name", bundled_grammars())
def test_so_is_a_grammar_that_only_extends_one(name):
    review(f'extends "{name}"')


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        (GO + "  STOP\n  ‸<s> TWICE", "could be just that, or `<s> TWICE`"),
        (GO + "  ‸[STOP]", "may be left out"),
        (MAYBE + GO + "  ‸<maybe> STOP", "<maybe> may be empty"),
        (GO + "  ‸<newline> STOP", "can't show where a statement starts"),
        (MAYBE + GO + "  SAY ‸<maybe*> END", "for ever"),
        (MAYBE + "program ‸<maybe*> <s>\n" + GO + "  STOP", "for ever"),
        ("layout indent\n" + GO + "  DO [<indent>] STOP ‸<dedent>", "no block is open"),
        (SUM + 'expression step\n  "+" NAME\n' + GO + "  GO <sum> ‸<step>", "in `GO NAME +`, + could go on"),
    ],
)
def test_bad_shapes(grammar, words):
    review(grammar, f"error bad-pattern: {words}")


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        (GO + "  GO ON\n  ‸GO [ON] [OFF]", "`GO ON` could be `GO [ON] [OFF]` or the earlier `GO ON`"),
        (GO + "  DO <s*> END\n  ‸END", "in `DO END`, END could start the s `END`, or be the keyword"),
        (SUM + GO + "  GO <sum> UP\n  GO ‸<NAME> UP", "in `GO NAME UP`, NAME could start <sum>"),
        (
            "program <s | t>\n" + GO + "  GO UP\nstatements t\n  ‸GO DOWN",
            "could start the s `GO UP`, or start",
        ),
        (MAYBE + GO + "  GO <maybe> UP LEFT\n  GO ‸UP RIGHT", "in `GO UP`"),
        (MAYBE + "token N /1/\n" + GO + "  GO <maybe> UP\n  GO ‸<N>", "<N> is never tried"),
        (
            NAME
            + "domain d = one | two\nexpression e(d)\n  NAME -> one\n"
            + GO
            + "  GO <e(one)> X\n  GO ‸<e(two)> X",
            "must be written alike",
        ),
        (
            WORDS + "layout indent\n" + GO + "  TO <p>\n  TO ‸SHOW <NAME>\npattern p declares s phrase",
            'reserved "SHOW"',
        ),
        (NAME + 'soft "end"\n' + GO + "  DO <s*> end\n  ‸end <NAME>", "in `DO end`"),
        ('extends "kw"\nstatements statement\n  ‸END', "END could start the statement `END`"),
    ],
)
def test_undetermined_choices(grammar, words):
    (found,) = review(grammar, f"error undetermined-choice: {words}")
    assert found.related


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        (GO + "  STOP\n  PART ‸<s*>", "It will always go on"),
        (NAME + "layout several\n" + GO + "  SAY [‸<NAME>]\n  <NAME> [ON]", "in `SAY NAME`"),
        (GO + "  STOP\n  ‸DO <s> END\n    opens scope\n  DO <s> AGAIN", "`opens scope` would come too late"),
        (GO + '  ‸GO\n    error "no"\n  GO ON', "`error` would come too late"),
        (NAME + "layout label [<NAME>]\n" + GO + "  ‸<NAME> = ON", "taken for the line's label"),
    ],
)
def test_choices_that_work_but_may_surprise(grammar, words):
    review(grammar, f"warning undetermined-choice: {words}")


@pytest.mark.parametrize(
    "grammar",
    [
        GO + "  STOP\n  IF <s> [ELSE <s>]",
        NAME + GO + "  SAY [<NAME>]\n  <NAME> = ON",
        NAME + 'layout several ";"\n' + GO + "  SAY [<NAME>]\n  <NAME> = ON",
        NAME + 'soft "all"\n' + GO + "  DROP all\n  DROP <NAME>",
        NAME + 'soft "go"\n' + GO + "  go\n  DO (<s> | <NAME>)",
        MAYBE + GO + "  GO <maybe> UP\n  GO DOWN",
        SUM + GO + "  GO <sum> <sum>",
        SUM + GO + "  GO <sum>\n  AND",
        SUM + GO + "  GO <sum> <newline> AND",
        SUM + 'layout several ";"\n' + GO + "  GO <sum>\n  AND",
        NAME + 'expression pair\n  NAME "TO" NAME\n' + GO + "  GO <pair> TO <pair>",
        GO + "  STOP\n  DO A <s> END\n    opens scope\n  DO B <s> END",
    ],
)
def test_what_the_walker_can_tell_apart(grammar):
    review(grammar)


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        (SUM + GO + "  ADD <sum> ‸AND <sum>", "in `ADD NAME AND`, AND could go on with <sum>"),
        (SUM + GO + "  IF ‸<sum> <s>\n  AND", "start the statement after it"),
        (SUM + "layout several\n" + GO + "  SAY ‸<sum>\n  AND", "come after the statement"),
        (SUM + 'layout several "+"\n' + GO + "  SAY ‸<sum>", "in `SAY NAME +`"),
        (SUM + 'layout several ";"\n' + GO + "  SAY ‸<sum>\n  DO <s> AND", "in `SAY NAME AND`"),
        (SUM + 'expression tag\n  "!"?\n' + GO + "  SAY <sum> <tag> ‸AND", "in `SAY NAME AND`"),
        (NAME + 'soft "to"\nexpression all\n  NAME+\n' + GO + "  SEND <all> ‸to <NAME>", "`SEND NAME to`"),
        ("token P /\\S+/ local\nexpression all\n  P+\n" + GO + "  OPEN <all> ‸NOW", "`OPEN P NOW`"),
        (WORDS + GO + "  SAY <NAME>\n  TO <p> ‸IS <s>\npattern p declares s", "in `TO ... IS`"),
        ('extends "kw"\nstatements statement\n  TRY <expression> ‸or STOP', "or could go on"),
        ('extends "kw"\nexpression expression\n  left ‸"IN" like "="', "IN could go on with <value"),
    ],
)
def test_what_follows_an_expression_must_not_continue_it(grammar, words):
    review(grammar, f"error keyword-continues-expression: {words}")
