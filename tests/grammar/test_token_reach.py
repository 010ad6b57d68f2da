"""Tokens that win only in some surroundings, or that only keep others from matching."""

import pytest

from tests.grammar.grammars import review, run

BOTH = "statements command\n  GO (<A> | <B>)\n"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (r"/x(?=[ ]*$)/", r"/x\b/"),
        ("/x$/", "/x/"),
        ("/^x/", "/x/"),
        ("/[a-z]+\\b(?!::)/", "/[a-z]+/"),
        ("/(?<!%%)x/", "/x/"),
        ("/(?<![)])x/", "/x/"),
        ("/y/", "/x(?=:=)|y/"),
        ("/y/", r"/x\B/"),
        ("/'.'/", 'quoted "\'"'),
    ],
)
def test_a_token_that_wins_somewhere_is_reachable(first, second):
    review(f"token A {first}\ntoken B {second}\n{BOTH}")


@pytest.mark.parametrize("first", [r"/x\b/", r"/x(?!\w)/", "/x(?=[ ]*$)|[a-z]+/"])
def test_a_token_that_wins_nowhere_is_not(first):
    review(f"token A {first}\ntoken ‸B /x\\b/\n{BOTH}", "warning unreachable-token: A comes first")


USED = 'token NUMBER /[0-9]+/\ntoken NAME /[a-z]+/\nstatements command\n  GO (<NUMBER> | <NAME> | "-")+\n'


@pytest.mark.parametrize(
    ("pattern", "text"),
    [("[0-9]+[a-z]+", "GO ‸1a"), ("--", "GO ‸--"), (r"goto\b", "GO ‸goto"), ("0(?=[0-9])", "GO ‸01")],
)
def test_a_token_that_keeps_others_from_matching_is_in_use(pattern, text):
    run(f"token BAD /{pattern}/\n{USED}", text, "unexpected-token")


@pytest.mark.parametrize("token", ["/@[a-z]+/", "quoted '\"'", "/[0-9]+[a-z]+/ local"])
def test_a_token_whose_removal_changes_nothing_is_unused(token):
    review(f"token ‸IDLE {token}\n{USED}", "warning unused-definition: use it or remove it")
