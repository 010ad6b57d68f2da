"""The fewest words that finish a statement, and the lines that they make."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeAlias

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line
from kwls.features.formatting.nesting import Step
from kwls.grammar.language import Language
from kwls.grammar.statements import DEDENT, INDENT, LAYOUT_KEYWORDS, NEWLINE, Hole
from kwls_parsers.keywords import Arc, Keyword, Statement, Vertex

Words: TypeAlias = tuple[str, ...]
Filler: TypeAlias = Callable[[Hole], str | None]

_STATEMENT_END = " end"
_LINE_BREAKS = (*LAYOUT_KEYWORDS, _STATEMENT_END)


def ending(language: Language, start: Vertex, fill: Filler) -> Words | None:
    """`fill` gives the text for a hole, or None if there is none to give."""
    return _shortest(list(start.onward()), _plain_statements(language), fill).get(start)


@lru_cache(maxsize=8)
def _plain_statements(language: Language) -> dict[str, Words]:
    """For each type, its shortest statement that is all keywords."""
    known: dict[str, Words] = {}
    while True:
        best = _shortest(language.graph.vertices, known, lambda hole: None)
        found = {type: best[source] for type, source in language.graph.sources.items() if source in best}
        if all(type in known and _cost(known[type]) <= _cost(words) for type, words in found.items()):
            return known
        known = found


def _cost(words: Words) -> tuple[int, bool, int]:
    """A body that can be a block is one."""
    return sum(word not in _LINE_BREAKS for word in words), INDENT not in words, len(words)


def _shortest(vertices: list[Vertex], statements: dict[str, Words], fill: Filler) -> dict[Vertex, Words]:
    best: dict[Vertex, Words] = {vertex: () for vertex in vertices if vertex.completed}
    is_settled = False
    while not is_settled:
        is_settled = True
        for vertex in reversed(vertices):
            for arc in vertex.arcs:
                words = _words_for(arc, statements, fill) if arc.target in best else None
                if words is not None:
                    words += best[arc.target]
                    if vertex not in best or _cost(words) < _cost(best[vertex]):
                        best[vertex], is_settled = words, False
    return best


def _words_for(arc: Arc, statements: dict[str, Words], fill: Filler) -> Words | None:
    label = arc.label
    if isinstance(label, Keyword):
        return (label.word,)
    if isinstance(label, Statement):
        return (*statements[label.types[0]], _STATEMENT_END) if label.types[0] in statements else None
    text = fill(label.kind) if isinstance(label.kind, Hole) else None
    return (text,) if text else () if label.optional else None


def joined(words: Iterable[str]) -> str:
    """With a space only between words, and after punctuation that takes one."""
    text = ""
    for word in words:
        is_spaced = text[-1:] in (":", ",", ";") or (text[-1:].isalnum() and word[0].isalnum())
        text += " " * is_spaced + word
    return text


def lines_of(language: Language, words: Words, step: Step, width: int = 0) -> list[str]:
    """A line break within a statement leads to its body."""
    lines = [(width, "")]
    for word in words:
        indent, text = lines[-1]
        if word in _LINE_BREAKS:
            width += step.width * ((word == INDENT) - (word == DEDENT))
            lines.append((width + step.width * (word == NEWLINE), ""))
        else:
            is_spaced = text and not text.endswith(("(", "[")) and word not in (":", ",", ";", ".", ")", "]")
            lines[-1] = (indent, text + " " * bool(is_spaced) + language.spelt(word))
    return [step.blanks(indent) + text for indent, text in lines if text]


def line_to_add_after(document: Document, line: Line) -> int | None:
    """The last of this line's chunk, or of a comment that starts in it. None if a new line would join it."""
    file = document.file
    index = file.chunk_index_at(document.lines.index(line))
    while file.chunks[index + 1].lexer.state.comment:
        index += 1
    chunk = file.chunks[index]
    last = file.last_line(chunk)
    sign = document.lines[last].text.rstrip()[-1:]
    # A continuation sign is not in the chunk's text.
    is_continued = not (chunk.shape.raw_blocks or (sign and chunk.text.rstrip().endswith(sign)))
    return None if chunk.shape.unclosed or is_continued else last
