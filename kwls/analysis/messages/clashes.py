"""Explains why a declared statement type was refused."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.problems import Place, Problem
from kwls.analysis.model.records import DeclaredConstructor, Import
from kwls.analysis.model.source import SourceFile
from kwls.analysis.symbols.outline_table import OutlineTable
from kwls.grammar.language import BuiltIn
from kwls.grammar.statements import INDENT
from kwls.text.positions import Location
from kwls.text.wording import shorten
from kwls_parsers.keywords import Clash, Constructor, Keyword, leaves, witness

_LONGEST_PATTERN = 60


def clash_problems(
    file: SourceFile, layers: Iterable[OutlineTable], brought_by: Mapping[SourceFile, Import]
) -> Iterator[tuple[Chunk, Problem]]:
    """`layers` are the file's own and that of its imports. `brought_by` has the import behind each file."""
    for layer in layers:
        for constructor, clash in layer.uniqueness.refused.items():
            if found := _blame(file, brought_by, constructor, clash):
                yield found


def _blame(
    file: SourceFile, brought_by: Mapping[SourceFile, Import], constructor: DeclaredConstructor, clash: Clash
) -> tuple[Chunk, Problem] | None:
    statement, rival = constructor.statement, clash.rival
    keyword = statement.keyword_span(clash.index)
    related: list[tuple[Place | Location, str]] = []
    if isinstance(rival, DeclaredConstructor):
        related.append((rival.statement.keyword_span(clash.rival_index), "the other declaration"))
    elif isinstance(rival, BuiltIn) and rival.production.tag.location:
        related.append((rival.production.tag.location, "the built-in statement"))
    message = _explain(constructor, clash)
    if statement.file is file:
        return statement.chunk, Problem(keyword.start, keyword.end, "keyword-clash", message, tuple(related))
    # A clash within what one import brings is that file's own error.
    via = brought_by.get(statement.file)
    if via and isinstance(rival, DeclaredConstructor) and brought_by.get(rival.statement.file) is not via:
        related.insert(0, (keyword, "the declaration that this import brings"))
        message = f"{statement.file.path.name} clashes with {rival.statement.file.path.name}: {message}"
        return via.chunk, Problem(via.start, via.end, "keyword-clash", message, tuple(related))
    return None


def _pattern(constructor: Constructor) -> str:
    assert isinstance(constructor, BuiltIn | DeclaredConstructor)
    production = (
        constructor.production if isinstance(constructor, BuiltIn) else constructor.statement.production
    )
    words = [leaf.word if isinstance(leaf, Keyword) else "..." for leaf in leaves(production.items)]
    if isinstance(constructor, BuiltIn) and INDENT in words:
        words[words.index(INDENT) :] = ["..."]
    shown = [word for word, _ in groupby(word for word in words if not word.startswith(" "))]
    return f'"{shorten(" ".join(shown), _LONGEST_PATTERN)}"'


def _explain(constructor: DeclaredConstructor, clash: Clash) -> str:
    word, rival = constructor.keywords[clash.index], clash.rival
    other = "this statement" if rival is constructor else _pattern(rival)
    if clash.rule == "phrase" and rival.phrase != constructor.phrase:
        return (
            f"a statement can't be declared to start with {' '.join(rival.phrase)}, which belongs to {other}"
        )
    fact, rule = {
        "phrase": (
            f"{' '.join(rival.phrase)} already starts {other}",
            "the keywords before the first hole must differ",
        ),
        "first-first": (f"{word} already starts {other}", "no two statements may share a first keyword"),
        "first-later": (
            f"{word} is already a later keyword of {other}",
            "a first keyword may occur nowhere else",
        ),
        "later-first": (f"{word} is the first keyword of {other}", "a first keyword may occur nowhere else"),
    }[clash.rule]

    example = witness(constructor, clash)
    text = shorten(" ... ".join(example.text) if example.index else " ".join(example.text), _LONGEST_PATTERN)
    if not example.index:
        return f'{fact}, and {rule}: "{text} ..." could start either statement'
    readings = f"go on with {_pattern(example.other)} or start an inner {_pattern(example.starter)}"
    return f'{fact}, and {rule}: in "{text} ...", the last {word} could {readings}'
