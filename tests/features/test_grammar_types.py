"""Editor support for what .kwg files say of affixes and names."""

import pytest

from kwls.features.kwg import completion, hover, navigation, outlines, rename
from kwls.features.kwg.view import KINDS, GrammarView
from kwls.features.rename.trial import Refused
from kwls.text.lines import apply_edits
from tests.features.test_grammar_files import grammar
from tests.grammar.typed_examples import typed_examples
from tests.markers import project

EXAMPLES = typed_examples()
TYPES = """domain mood = calm | wild | mask scope
## Whether it may go there.
predicate mood is fit for mood
  m is fit for m
function tamed mood -> mood
  tamed _ -> calm
inherited weather(mood)
names pet(mood)
expression e(mood)
  "?" -> calm
"""
GO = f"{TYPES}statements command\n  GO "
MOODS = "calm, wild, mask scope"


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_word_is_explained_and_offered(name):
    with project(f"{EXAMPLES[name]}\n--- base.kwg\n{EXAMPLES['base']}", "g.kwg") as (workspace, path, _):
        view = GrammarView(workspace, path)
        assert view.loaded.language, view.loaded.diagnostics
        uses = (each for each in view.own_pieces if each.role in (*KINDS, "directive", "built-in"))
        for piece in {(each.role, each.word.text): each for each in uses if not each.defines}.values():
            start = piece.word.location.range.start
            assert hover.hover(view, start).description.plain(), piece
            if start.column and piece.role != "affix":
                items = completion.complete(view, start).items
                assert piece.word.text in [each.text.split()[0] for each in items], piece


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{GO}<e(‸", f"{MOODS}, fit for mood, tamed mood, _"),
        (f"{GO}<e(fit ‸", "for"),
        (f"{GO}<e(mask s)> <e(mask ‸", "s, _"),
        (f"{GO}<NAME declares pet(‸", f"{MOODS}, tamed mood, _"),
        (f"{GO}<e(m) where ‸", "tamed mood, length of token, m"),
        (f"{GO}<e(m) where tamed ‸", f"{MOODS}, tamed mood, m, _"),
        (f"{GO}<e with ‸", "weather"),
        (f"{GO}\n    given ‸", "weather"),
        (f"{GO}<NAME uses ‸", "thing, pet, outer"),
        (f"{TYPES}function tamed mood -> mood\n  ‸", "tamed mood"),
        (f"{TYPES}predicate mood is fit for mood\n  calm is ‸", "fit for mood, not"),
    ],
)
def test_completion(text, expected):
    with grammar(text) as (view, [mark]):
        assert ", ".join(each.label for each in completion.complete(view, mark).items) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{GO}<e(f‸it for calm)>", "  m is fit for m\n\na predicate\n\nWhether it may go there."),
        (f"{GO}<e(t‸amed calm)>", "a function"),
        (f"{GO}\n    gives w‸eather(calm)", "an inherited affix"),
        (f"{GO}<NAME(n) where length ‸of n is n>", "number of characters"),
        (f"{GO}<e(mask s)> <NAME uses pet ‸in s>", "member of this scope"),
    ],
)
def test_hover(text, expected):
    with grammar(text) as (view, [mark]):
        assert expected in hover.hover(view, mark).description.plain()


@pytest.mark.parametrize(
    ("text", "new"),
    [
        (TYPES.replace("fit", "‸fit") + "program <e(‸fit for tamed calm)>", "good"),
        (TYPES.replace("tamed", "‸tamed") + "program <e(m) where ‸tamed m is ‸tamed (‸tamed wild)>", "held"),
        (TYPES.replace("weather", "‸weather") + "program <e with ‸weather(calm)>", "sky"),
        (f'{GO}<e(‸m) where ‸m is calm else "{{‸m}}, m">\n    gives weather(‸m)\n  UP <e(m)> <e(m)>', "n"),
    ],
)
def test_marks_are_found_and_renamed(text, new):
    with grammar(text) as (view, marks):
        for mark in marks:
            assert navigation.definition(view, mark)[1].range.start == marks[0]
            edits = rename.rename(view, mark, new)[view.path]
            assert [each.range.start for each in edits] == marks
        assert apply_edits(view.text(view.path), edits) != view.text(view.path)


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        (f"{TYPES}predicate mood is ‸good for mood\n  _ is good for _", "fit", "would change what is read"),
        (f"{TYPES}program <e(‸tamed calm)>", "mood", "would change what is read"),
        (f"{TYPES}program <e with ‸weather(calm)>", "pet", "already a kind of name"),
        (f"{GO}<NAME(n) where ‸length of n is n>", "size", "a word of the notation"),
    ],
)
def test_rename_is_refused(text, new, reason):
    with grammar(text) as (view, [mark]), pytest.raises(Refused, match=reason):
        rename.rename(view, mark, new)


def test_outline_and_colours():
    with grammar(f'{GO}<e(fit for m) where m is calm else "a {{m}}">') as (view, _):
        symbols = [(each.name, each.detail, len(each.children)) for each in outlines.document_symbols(view)]
        row = outlines.highlighted_rows(view)[14].highlights
        colours = [(view.lines[14][start:end], kind) for start, end, kind, _ in row]
    assert symbols[1:4] == [
        ("mood is fit for mood", "predicate", 1),
        ("tamed mood -> mood", "function", 1),
        ("weather", "inherited", 0),
    ]
    assert colours[2:4] == [("fit", "function"), ("for", "function")]
    assert colours[-3:] == [('"a {', "string"), ("m", "parameter"), ('}"', "string")]
