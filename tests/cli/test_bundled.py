import pytest

import kwls as api
from kwls.grammar.bundled import bundled_grammars
from kwls.grammar.loader import load_grammar
from kwls.text.decoding import read_text


@pytest.mark.parametrize("name", bundled_grammars())
def test_corpus(name, kwls):
    result = kwls("test", str(bundled_grammars()[name].with_name("tests")), "--grammar", name)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("name", bundled_grammars())
def test_examples_are_clean_and_their_trees_hold_their_text(name):
    language = api.load(name)
    paths = sorted(bundled_grammars()[name].with_name("examples").iterdir())
    assert paths
    encoding = load_grammar(bundled_grammars()[name], thorough=False).language.encoding
    for path in paths:
        program = language.check_file(path)
        assert program.diagnostics == ()
        lines = read_text(path, encoding).text.split("\n")
        leaves = [node for node in api.walk(program.tree) if isinstance(node, api.Token | api.Keyword)]
        for leaf in reversed(leaves):
            line, span = lines[leaf.span.line - 1], leaf.span
            assert line[span.column - 1 : span.end_column - 1] == leaf.text
            lines[span.line - 1] = line[: span.column - 1] + line[span.end_column - 1 :]
        assert all(line.strip()[:1] in ("", "#", "\\") for line in lines)
