"""Translated patterns find what Python finds, in the real Oniguruma and the real Vim."""

import random
import re

import pytest

from kwls.generate.highlighting.dialects import oniguruma, vim
from kwls.generate.highlighting.textmate import textmate_grammar
from kwls.grammar.lexing.tokens import expand_categories
from kwls.grammar.loader import load_grammar
from tests.textmate.painters import HERE, neovim, node, textmate_scopes, textmate_style

ATOMS = (
    *("a", "b", "é", "1", " ", "/", r"\|", r"\.", r"\\", "~", "&", '"', r"\$", r"\^", r"\{", "."),
    *(
        r"\w",
        r"\W",
        r"\d",
        r"\D",
        r"\s",
        r"\S",
        "[ab]",
        "[^a]",
        r"[^\W\d]",
        r"[\W1]",
        r"[\]\-^]",
        "[a&]",
        "[à-中]",
    ),
    *(r"\p{Lu}", r"[\p{Ll}1]", "(?i:[a-b])", "(?i:é)", r"(?a:\w)", "(?x: a )"),
)
PLACES = ("^", "$", r"\A", r"\Z", r"\b", r"\B", "(?<=a)", "(?<![ab])")
COUNTS = ("*", "+", "?", "{2}", "{1,2}", "{,2}", "*?", "+?", "??", "{2}?", "*+", "++", "{1,2}+")
ALPHABET = 'aaabbAéÉ1٣中 /|.\\~&"$^{]-_'

IN_ONIGURUMA = """
const library = `${process.argv[1]}/node_modules/vscode-oniguruma`;
const oniguruma = require(library);
const fs = require("fs");
const { patterns, texts } = JSON.parse(fs.readFileSync(0, "utf8"));
oniguruma.loadWASM(fs.readFileSync(`${library}/release/onig.wasm`)).then(() => {
  console.log(JSON.stringify(patterns.map((pattern) => {
    const scanner = new oniguruma.OnigScanner([pattern]);
    return texts.map((text) => {
      const found = scanner.findNextMatchSync(text + "\\n", 0)?.captureIndices[0];
      return found ? (text + "\\n").slice(found.start, found.end) : "";
    });
  })));
});
"""
IN_VIM = """return vim.tbl_map(function(pattern)
  return vim.tbl_map(function(text) return vim.fn.matchstr(text, pattern) end, input.texts)
end, input.patterns)"""


def random_pattern(chance, depth=2):
    """It reads at least one character, as a token does."""

    def part():
        if not depth or chance.random() < 0.7:
            return chance.choice(ATOMS)
        inner = "|".join(random_pattern(chance, depth - 1) for _ in range(chance.randint(1, 2)))
        return f"({chance.choice(['', '?:', '?>'])}{inner})"

    extras = (part() + chance.choice(COUNTS), chance.choice(PLACES), f"(?{chance.choice('=!')}{part()})")
    parts = [part(), *chance.choices(extras, (4, 1, 1), k=chance.randint(0, 2))]
    return "".join(chance.sample(parts, len(parts)))


def random_look_behind(chance, depth=2):
    """With assertions in it. Python wants all its ways to be equally long."""

    def assertion():
        kind = chance.choice("ppppab" if depth else "p")
        if kind == "a":
            first, second = chance.choices(ATOMS, k=2)
            return f"(?{chance.choice('=!')}{first}{chance.choice(COUNTS[:10])}{second})"
        return chance.choice(PLACES) if kind == "p" else random_look_behind(chance, depth - 1)

    def piece():
        atom, other = chance.choices([*ATOMS, *[".", r"\w", r"[^\W\d]"] * 9], k=2)
        return chance.choice(
            [atom, atom, f"(?:{assertion()}{atom}|{other})", f"(?>{atom}{assertion()}){{2}}"]
        )

    parts = [assertion(), *(piece() for _ in range(chance.randint(0, 2)))]
    return f"(?<{chance.choice('=!')}{''.join(chance.sample(parts, len(parts)))})"


@pytest.mark.parametrize("dialect", [oniguruma, vim])
def test_random_patterns(dialect, tmp_path):
    chance = random.Random(1)
    patterns = [random_pattern(chance) for _ in range(150)]
    if dialect is oniguruma:
        patterns += [random_look_behind(chance) + ".+" for _ in range(150)]
    if dialect is vim:
        # Vim's search can lose a match with an atomic group if it overlaps an earlier try.
        patterns = [f"^(?:{each})" if r"\@>" in vim(each) else each for each in patterns]
    texts = ["".join(chance.choices(ALPHABET, k=chance.randint(1, 12))) for _ in range(25)]
    job = {"patterns": list(map(dialect, patterns)), "texts": texts}
    results = neovim(tmp_path, IN_VIM, job) if dialect is vim else node("-e", IN_ONIGURUMA, HERE, input=job)
    wrong = [
        (pattern, text, got)
        for pattern, found in zip(patterns, results, strict=True)
        for search in [re.compile(expand_categories(pattern, ascii_only=False)).search]
        for text, got in zip(texts, found, strict=True)
        if got != (search(text) or [""])[0]
    ]
    assert wrong == []
    assert sum(map(any, results)) > 75


def test_what_has_no_equivalent_matches_nothing(tmp_path):
    job = {"patterns": [vim("a{1000}|a"), vim("a{1,1000}")], "texts": ["aaa"]}
    assert neovim(tmp_path, IN_VIM, job) == [[""], ["aaa"]]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (r"(?<!\bx)[0-9]+", ["", "2", "3"]),
        (r"(?<=(?<!a)x)[0-9]+", ["1", "", ""]),
        (r"(?<=(?=x[0-9]$).)[0-9]+", ["1", "2", ""]),
        (r"(?<!x{70000})[0-9]+", ["", "", ""]),
    ],
)
def test_look_behinds_load_in_oniguruma(pattern, expected):
    job = {"patterns": [oniguruma(pattern)], "texts": ["x1", "ax2", "3"]}
    assert node("-e", IN_ONIGURUMA, HERE, input=job) == [expected]


def test_a_token_with_a_look_behind_keeps_all_colours(tmp_path):
    text = "kwls 1\nlanguage a\ntoken N /(?<!\\bx)[0-9]+/ number\nstatements s\n  GO <N>\n"
    language = load_grammar(tmp_path / "a.kwg", lambda path: text).language
    [[line]] = textmate_scopes([(textmate_grammar(language), ["GO 1 x2"])])
    assert list(map(textmate_style, line)) == ["keyword", "keyword", None, "number", None, None, None]
