import pytest

from kwls_parsers.nltk import NotationError, read_cfg, terminal


def rules_of(text):
    return [str(rule) for rule in read_cfg(text).rules]


def test_alternatives_may_be_empty_and_use_either_quote():
    assert rules_of("""S -> | 'a' S "it's" |\nS ->""") == ["S ->", """S -> "a" S "it's\"""", "S ->", "S ->"]


def test_a_word_is_not_the_nonterminal_that_is_spelt_alike():
    grammar = read_cfg("go -> 'go' go")
    assert grammar.rules[0].body == (terminal("go"), "go")
    assert grammar.terminals == {terminal("go")}


def test_the_start_is_the_first_head_unless_named():
    assert read_cfg("A -> B\nB -> 'b'").start == "A"
    assert read_cfg("A -> B\n %start B # here\nB -> 'b'").start == "B"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_comments_and_continuations(newline):
    text = "\ufeff# top\n\nS -> '#' \\ \n  '|' # 'no' \\\nVP/NP->NP-SBJ^<S> \\".replace("\n", newline)
    assert rules_of(text) == ['S -> "#" "|"', "VP/NP -> NP-SBJ^<S>"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "1:1: the grammar has no rules"),
        ("S -> A\nA  B", "2:4: expected ->, found B"),
        ("S", "1:2: expected ->, found the end of the line"),
        ("'a' -> A", "1:1: expected a nonterminal, found 'a'"),
        ("S -> A \\\n 'b\n'", "2:2: this quote is never closed"),
        ("S -> A [0.5]", "1:8: expected a nonterminal, a quoted word or |, found ["),
        ("%begin S", "1:1: expected %start or a rule, found %begin"),
        ("%start", "1:7: expected the start symbol, found the end of the line"),
        ("%start A B", "1:10: expected the end of the line, found B"),
    ],
)
def test_mistakes_are_placed(text, complaint):
    with pytest.raises(NotationError) as caught:
        read_cfg(text)
    assert str(caught.value) == complaint
