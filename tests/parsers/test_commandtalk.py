"""The general engines on a real grammar of 28,851 rules, against its published counts."""

import pytest

from kwls_parsers.algebraic import Algebraic
from kwls_parsers.constraints import Earley
from kwls_parsers.nltk import read_cfg, terminal
from tests.corpora import corpus


@pytest.fixture(scope="module")
def grammar():
    return read_cfg(corpus("commandtalk/commandtalk.cfg").read_text(encoding="latin-1"))


@pytest.fixture(scope="module")
def counts():
    lines = corpus("commandtalk/commandtalk_sentences.txt").read_text(encoding="latin-1").splitlines()
    cases = [line.split(":", 1) for line in lines if line[:1].isdigit()]
    assert len(cases) == 162
    return [([terminal(word) for word in words.split()], int(count)) for count, words in cases]


def test_earley(grammar, counts):
    engine = Earley(grammar)
    assert [(tokens, engine.forest(tokens).count()) for tokens, _ in counts] == counts


def test_algebraic(grammar, counts):
    engine = Algebraic(grammar)
    assert [(tokens, engine.count(tokens)) for tokens, _ in counts] == counts
