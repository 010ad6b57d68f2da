"""What is almost surely not what its author meant is refused, with what to write instead."""

import re
from pathlib import Path

import pytest

from kwls.grammar.notation.words import RESERVED
from tests.grammar.grammars import review, run

GO = "token N /[0-9]+/\nstatements s\n  STOP <N>\n  GO "
TYPED = GO + "<e(number)>\ndomain d = number | list of d\nexpression e(d)\n  N -> number\n  "


@pytest.mark.parametrize(
    ("items", "program"),
    [
        ("<N>?", "GO\nGO 1\nGO 1 ‸2"),
        ("<N>+ UP", "GO 1 2 UP\nGO ‸UP"),
        ("[<N>*] UP", "GO UP\nGO 1 2 UP\nGO 1 ‸* UP"),
        ("(UP | DOWN)?", "GO\nGO UP\nGO UP ‸DOWN"),
        ("(BY <N>)?# no more", "GO\nGO BY 1\nGO ‸1"),
        ('<N> ? <N>"*" (+ | -) "++"', "GO 1 ? 2 * + ++\nGO 1 ‸2"),
        ('"N" "opens" scope', "GO N opens scope\nGO ‸1"),
        ('else ":" <N>', "GO else: 1\nGO ‸1"),
    ],
)
def test_what_signs_and_quotes_mean(items, program):
    run(GO + items, program, "unexpected-token")


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        (GO + "UP‸*", "error bad-grammar: write (UP)* for a repetition"),
        (GO + '"UP"‸?', 'error bad-grammar: write ["UP"] for an option'),
        (GO + "<N> ‸,?", "error bad-grammar: write [,] for an option"),
        (GO + "<N>‸+<N>", 'error bad-grammar: write "+"'),
        (GO + "(UP | DOWN)‸*?", "error bad-grammar: touches both"),
        (GO + "<N*>‸?", "error bad-grammar: repeated already"),
        (GO + "[UP]‸?", "error bad-grammar: optional already"),
        (GO + "‸( <N> )", 'error bad-grammar: write "(" and ")"'),
        (GO + "‸(, <N>) *", "error bad-grammar: not repeated"),
        (GO + "‸N", 'warning bad-grammar: write <N> for a hole, or "N"'),
        (GO + "‸e <e>\nexpression e\n  N", "warning bad-grammar: names a class"),
        (GO + "\n  ‸opens scope", "error bad-indent: indented below"),
        (GO + "\n  ‸within s # only", "error bad-indent"),
        (GO + '\n  ‸else "no match"', "error bad-indent"),
        (GO + "\n  ‸error 'no' opens scope", "error bad-indent"),
        (GO + "<s*> END ‸opens scope", 'error bad-indent: write "opens"'),
        ('comment ‸"/*" "*/"\n' + GO, "error bad-grammar: put `to` between"),
        (TYPED + '"-" e(‸numbr) -> numbr', "error bad-affix: did you mean number?"),
        (TYPED + '"-" e(list of ‸numbr) -> numbr', "error bad-affix: did you mean number?"),
        (TYPED + '"-" e(‸item) -> item', "error bad-affix: one letter from b to z"),
        (TYPED + '"-" e(‸a) -> a', "error bad-affix: one letter from b to z"),
        (TYPED + '"-" e(‸t) -> number', "error bad-affix: stands only once"),
        (TYPED + "\ndomain d = ‸t", "error bad-grammar: a longer word, or T"),
        (TYPED + "\ndomain d = d ‸x d", "error bad-grammar: read as a variable"),
        (TYPED + "\ndomain d = d ‸and d", "error bad-grammar: would end the affix"),
        (TYPED + "\ndomain d = ‸not d", "error bad-grammar: `is not`"),
        ("layout indent\n" + GO + "<N> ‸<s*> END", "warning bad-pattern: put <newline> before it"),
    ],
)
def test_slips(grammar, expected):
    review(grammar, expected)


@pytest.mark.parametrize(
    ("items", "program"),
    [
        ("<newline> <s*> END", "GO\nSTOP 1\nSTOP 2\nEND"),
        ("<indent> <s*> <dedent> END", "GO\n  STOP 1\nEND"),
    ],
)
def test_the_cures_for_a_block_that_cannot_span_lines(items, program):
    run("layout indent\n" + GO + items, program)


def test_forms_may_have_an_article_or_digits():
    grammar = TYPED + '"?" -> a byte\n  "!" -> u8\ndomain d = a byte | u8'
    run(
        grammar,
        "GO ‸?\nGO ‸!",
        "type-mismatch: expected number, found a byte",
        "type-mismatch: expected number, found u8",
    )


def test_an_extensions_domain_does_not_capture_a_word_of_its_base():
    grammar = (
        'extends "kw"\ndomain list = short\nnames v(list)\nstatements statement\n  NEW <NAME declares v>'
    )
    run(grammar, "WRITE 1 + ‸[1]", "type-mismatch: expected number, found list of number")


def test_a_base_does_not_see_the_forms_of_its_extension():
    base = f'kwls 1\n{TYPED}"?" -> truth\n'
    review(f'extends ‸"b.kwg"\ndomain d = truth\n--- b.kwg\n{base}', "error bad-affix: truth is not a form")


DEFINITIONS = {
    "token": "token ‸{} /x/",
    "role": "names v\nrole ‸{} = N in v",
    "expression": "expression ‸{}\n  N",
    "statements": "statements ‸{}\n  UP",
    "pattern": "token K /[A-Z]+/ keyword\npattern ‸{} declares s",
    "names": "names ‸{}",
    "domain": "domain ‸{} = one",
}


@pytest.mark.parametrize("section", DEFINITIONS)
def test_the_notations_words_are_refused_as_names_and_are_listed(section):
    manual = (Path(__file__).parents[2] / "docs" / "notation.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (.*) \| (.*) \|$", manual.partition("\n## Reserved words")[2], re.MULTILINE)
    listed = re.findall("`(.*?)`", next(words for heads, words in rows if f"`{section}`" in heads))
    assert sorted(listed) == sorted(RESERVED[section])
    for word in listed:
        review(f"{GO}\n{DEFINITIONS[section].format(word)}", "error bad-grammar: a word of the notation")


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("r[0-9]", "[a-z][a-z0-9]*", "takes only `r"),
        ("register", "[a-z]+", "only `register` of `registera`"),
        ("[0-9]+", "[0-9]*px", "takes only"),
    ],
)
def test_a_token_that_splits_a_word(first, second, words):
    rest = f"/\ntoken T /{second}/\nstatements s\n  SAY <I> <T>"
    review(f"token ‸I /{first}{rest}", f"warning unreachable-token: {words}")
    review(f"token I /{first}\\b{rest}")


def test_the_advice_for_a_hidden_token_does_not_lead_to_split_words():
    grammar = "token T /[a-z0-9]+/\ntoken ‸I /r[0-9]/\nstatements s\n  SAY <I> <T>"
    review(grammar, r"warning unreachable-token: put I before it, and end the pattern of I with \b")


def test_within_names_the_whole_phrase():
    grammar = """
        statements s
          <loop>
          <sub>
          EXIT FOR
            within loop
          EXIT SUB
            within sub
        statements loop
          FOR <s*> NEXT
        statements sub
          SUB <s*> END
    """
    run(grammar, "FOR\nEXIT FOR\nEXIT ‸SUB\nNEXT", "unexpected-token: EXIT SUB can be used only within a sub")
