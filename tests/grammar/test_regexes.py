import re
from itertools import islice, product
from random import Random

import pytest

from kwls.grammar.checks.samples import samples
from kwls.grammar.lexing.lexer import Lexer
from kwls.grammar.lexing.lexicon import Lexicon
from kwls.grammar.lexing.regexes import analyse, flaw
from kwls.grammar.lexing.tokens import TokenKind

ORDINARY = r"""
    [A-Za-z_]\w*  \d+\.?\d*  \d*\.?\d+  \d+(\.\d+)?([eE][+-]?\d+)?  0[xX][0-9a-fA-F]+  [a-z]+(?:-[a-z]+)*
    "(?:\\.|[^"\\])*"  "(?:[^"]|"")*"  "(?:(?!").|"")*"  /\*.*?\*/  /\*(?:(?!\*/).)*\*/  <[^>]*>
    \d{1,3}(?:,\d{3})*  (?:\d{1,3}\.){3}\d{1,3}  (?:[0-9a-f]{2})+  [0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}
    [\w.+-]+@[\w-]+(?:\.[\w-]+)+  (?:\p{Lo}\p{M}*)+  (?:\p{Lo}|\p{Lm})+!  (?i:select|set|sel)\b  (?:a++)+b
    [A-Z][A-Z\x20]*(?<!\x20)(?=\x20*:)  \w+(?:\s*\w*:)?  \d(?:_?\d)*  (?>\d+)\d*x  [a-z][\w-]*\w
    (?:[α-ω]+[а-я])+  \$\{[^}]+\}
"""
EXPONENTIAL = r"""
    (a+)+  (a|a)*b  x(a*)*y  (?:\w+\s?)+$  "(?:\\.|[^"])*"  (?:a|ab|b)+c  (?:\d{1,3})+x  (?i:a|A\b)+!
    x(?=(a+)+b)
    (?:\p{L}|\p{Lo}x?)+!  (?:[α-ω]|λ.?)+!  (?:a?a?){30}b  (?:a{1,99}){1,99}b  (?:a*b|a)+
"""
POLYNOMIAL = r"\d+\d*x  a.*b.*c  \d+\.?\d*e\d  x(?:(?=.*y).)*  \s*\w*\s*="


@pytest.mark.parametrize("pattern", ORDINARY.split())
def test_ordinary_patterns_pass(pattern):
    assert flaw(pattern) is None


@pytest.mark.parametrize("pattern", EXPONENTIAL.split())
def test_exponential_patterns(pattern):
    assert "more than one way" in flaw(pattern)


@pytest.mark.parametrize("pattern", POLYNOMIAL.split())
def test_polynomial_patterns(pattern):
    assert "two repetitions" in flaw(pattern)


def test_a_long_run_of_options():
    assert "too many ways" in flaw("a?" * 30 + "a" * 30 + "b")


def test_the_work_on_one_pattern_is_bounded():
    assert "too intricate" in flaw("(?:" * 12 + "ab" + "){4}" * 12)


def test_a_long_list_of_words_is_not_too_intricate():
    assert flaw("|".join(map("".join, product("abcdefg", repeat=3)))) is None


def random_pattern(random, depth):
    if not depth:
        return random.choice(["a", "b", "[ab]"])
    left, right = (random_pattern(random, random.randrange(depth)) for _ in range(2))
    return random.choice(
        [left + right, left + right, f"(?:{left}|{right})", f"(?:{left})+", f"{left}(?:{right})?"]
    )


def ways(graph, text):
    """How many paths read all of the text."""
    counts = {0: 1}
    for letter in text:
        earlier, counts = counts, {}
        for place, count in earlier.items():
            for step in graph.steps[place]:
                if graph.reads[step.place] >> graph.alphabet.index(letter) & 1:
                    counts[step.place] = counts.get(step.place, 0) + count
    return sum(counts.values())


def test_verdicts_agree_with_counting_paths():
    random = Random(1)
    words = ["".join(each) for length in range(6) for each in product("ab", repeat=length)]
    verdicts = set()
    for _ in range(60):
        pattern = random_pattern(random, 3)
        analysis = analyse(pattern)
        assert all(re.fullmatch(pattern, text) for text in islice(samples(analysis.graph), 5)), pattern
        most = max(ways(analysis.graph, start + pump * 14) for start in words[:7] for pump in words[1:15])
        is_exponential = "more than one way" in (analysis.slowness or "")
        assert is_exponential == (most > 4000), pattern
        verdicts.add(is_exponential)
    assert verdicts == {True, False}


def lexer_for(*patterns):
    return Lexer(
        Lexicon(tuple(TokenKind(f"T{index}", None, "", each) for index, each in enumerate(patterns)))
    )


def test_only_patterns_that_restart_inside_themselves_look_far():
    assert [analyse(each).looks_far for each in ("<[^>]*>", "<[^<>]*>", "[a-z]+", "[a-z]+:")] == [1, 0, 0, 1]


def test_a_long_line_is_not_searched_to_its_end_at_every_character():
    tokens = lexer_for("<[^>]*>").scan("( " * 200 + "<" * 5_000 + ">")
    assert tokens.texts[200:202] == ["<", "<"]
    assert tokens.kinds[-2] == "T0" and len(tokens.texts[-2]) >= 500


def test_long_tokens_on_a_long_line_stay_whole():
    texts = ["<" + "x" * 9_000 + ">", *["<a>", "b"] * 200, "y" * 9_000, "<z>"]
    assert lexer_for("<[^>]*>", "[a-z]+").scan(" ".join(texts) + " " * 3_000).texts[:-1] == texts
