"""A predicate that is `about` a symbol is told its tokens, by the parser and the evaluator alike."""

from kwls_parsers.affix import AffixGrammar, AffixParser, AffixRule, Call, Evaluator, Predicate
from kwls_parsers.constraints import Earley


def about(symbol, *, may_wait):
    return Predicate(
        0, 0, lambda told, *place: told.append((symbol, *place)) or (), may_wait=may_wait, about=symbol
    )


def test_it_is_told_where_its_rule_and_its_symbol_are():
    body = ("(", "run", "?early", ",", "run", "?second", ")", "?first", "?whole")
    grammar = AffixGrammar(
        rules=(
            AffixRule(Call("pair"), tuple(map(Call, body))),
            AffixRule(Call("run"), (Call("x"),)),
            AffixRule(Call("run"), (Call("run"), Call("x"))),
        ),
        start="pair",
        terminals=frozenset("(),x"),
        predicates={
            "?early": about(1, may_wait=False),
            "?second": about(3, may_wait=True),
            "?first": about(0, may_wait=True),
            "?whole": about(-1, may_wait=True),
        },
    )
    tokens, by_parser, by_evaluator = [*"-(xx,xxx)", ""], [], []
    AffixParser(grammar).read(tokens, tokens, 1, host=by_parser)
    Evaluator(grammar).evaluate(Earley(grammar.skeleton).read(tokens, 1)[1], tokens, 1, host=by_evaluator)
    assert by_parser == by_evaluator == [(1, 1, 2, 4), (3, 1, 5, 8), (0, 1, 1, 2), (-1, 1, 1, 9)]
