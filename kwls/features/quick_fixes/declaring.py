"""Declares an unknown statement from its use."""

from collections.abc import Iterator

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.stacks import stack_at
from kwls.analysis.queries.trials import try_hole
from kwls.features.formatting.anchors import width_of
from kwls.features.formatting.nesting import Step, step_of
from kwls.features.quick_fixes.endings import Words, ending, lines_of
from kwls.features.quick_fixes.holes import HoleWriter
from kwls.features.quick_fixes.trials import Trouble
from kwls.features.quick_fixes.words import clash_of
from kwls.grammar.lexing.token_lists import Tokens
from kwls.grammar.lexing.tokens import literal_text
from kwls.grammar.statements import Hole, PatternSyntax
from kwls.grammar.terms import Bindings, match
from kwls.text.diagnostics import Fix
from kwls.text.positions import Edit, Range
from kwls.text.wording import shorten
from kwls_parsers import LimitExceeded
from kwls_parsers.affix import ANY, affix
from kwls_parsers.keywords import Expression, Policy, Repeat, Statement, Vertex

_LONGEST_TITLE = 80
_MOST_PIECES = 50
_MOST_BODY_LINES = 1_000


class _NoPattern(Exception):
    """The language can't declare a statement that is used like this."""


def declaration_fixes(trouble: Trouble) -> list[Fix]:
    document, language = trouble.document, trouble.language
    start = _first_keyword(trouble)
    if start is None:
        return []
    step, place = step_of(document, Step()), _place(document, trouble.node.number)
    fixes = []
    for syntax in language.patterns.values():
        try:
            pattern = _Use(trouble, syntax).pattern(start)
        except (_NoPattern, LimitExceeded):
            continue
        for words in _declarations(document, place, syntax, pattern):
            lines = lines_of(language, words, step)
            ends = (";", "") if language.layout.is_free else ("",)
            texts = ("\n".join(lines) + end + "\n" * min(len(lines), 2) for end in ends)
            if text := next((each for each in texts if _is_sound(document, each)), None):
                title = f"declare it: {shorten(lines[0], _LONGEST_TITLE)}"
                fixes.append(Fix(title, (Edit(Range.on_line(place, 0, 0), text),)))
    return fixes


def _first_keyword(trouble: Trouble) -> int | None:
    """Under the phrase policy, a new statement may start like a known one and differ further on."""
    kinds, keyword_kinds, index = trouble.tokens.kinds, trouble.language.keyword_kinds, trouble.index
    if trouble.is_unknown_statement:
        return index if kinds[index] in keyword_kinds else None
    if trouble.language.policy is not Policy.PHRASE or not trouble.is_in_its_chunk:
        return None
    starts = [part.start for part in trouble.node.parts if part.owner and part.owner.parts[0] is part]
    start = max((each for each in starts if each < index), default=None)
    is_in_phrase = start is not None and all(kind in keyword_kinds for kind in kinds[start:index])
    return start if is_in_phrase and kinds[index] in keyword_kinds else None


class _Use:
    """Keywords stay, and what stands between them becomes holes."""

    def __init__(self, trouble: Trouble, syntax: PatternSyntax) -> None:
        self._document = trouble.document
        self._language = trouble.language
        self._node = trouble.node
        self._syntax = syntax
        self._writer = HoleWriter(trouble.language, syntax)
        self._pieces: list[str] = []
        self._keywords: list[str] = []
        self._leading = 0

    def pattern(self, start: int) -> str:
        number: int | None = self._node.number
        while number is not None:
            has_body = self._read_line(number, start)
            number, start = None if has_body else self._read_body(number), 0
        if clash_of(self._document, self._keywords, self._leading):
            raise _NoPattern
        return " ".join(self._pieces)

    def _scan(self, number: int) -> Tokens:
        file = self._document.file
        chunk = file.chunk_at(number)
        return chunk.lexer.scan("" if file.continues(number - 1) else chunk.text)

    def _read_line(self, number: int, index: int) -> bool:
        """Whether the statement is known to end here, as it does with an inner statement."""
        tokens, first = self._scan(number), index
        layout = self._language.layout
        ends = ("", layout.separator, *(";", "}") * layout.is_free)
        while tokens.words[index] not in ends:
            if len(self._pieces) > _MOST_PIECES:
                raise _NoPattern
            if tokens.kinds[index] not in self._language.keyword_kinds:
                index = self._read_argument(number, index)
            elif (
                index > first
                and layout.is_free
                and tokens.words[index] in self._language.keywords - self._language.first_keywords.keys()
            ):
                # It belongs to a statement round this one.
                return True
            elif index > first and self._is_known(tokens.words[index]) and self._add_body(Statement):
                return True
            else:
                self._leading += len(self._pieces) == self._leading
                self._keywords.append(tokens.words[index])
                self._pieces.append(tokens.texts[index])
                index += 1
        return False

    def _is_known(self, word: str) -> bool:
        return word in self._language.first_keywords or bool(self._document.declarations.starting_with(word))

    def _read_body(self, number: int) -> int | None:
        """Indented lines are a body. Gives the line after them, if it goes on with the same statement."""
        lines, language = self._document.lines, self._language
        width, has_body = width_of(language, lines[number].text), False
        for below in range(number + 1, min(number + _MOST_BODY_LINES, len(lines))):
            tokens = self._scan(below)
            if not len(tokens):
                continue
            if (other := width_of(language, lines[below].text)) > width:
                has_body = True
                continue
            word = tokens.words[0]
            is_new = tokens.kinds[0] in language.keyword_kinds and not self._is_known(word)
            if (
                has_body
                and other == width
                and is_new
                and word != self._keywords[0]
                and self._add_body(Repeat)
            ):
                return below
            break
        if has_body:
            self._add_body(Statement)
        return None

    def _add_body(self, sort: type) -> bool:
        for number, (item, _) in enumerate(self._syntax.meanings):
            if isinstance(item, sort) and (hole := self._writer.write(affix(str(number)), "body")):
                self._pieces.append(hole)
                return True
        return False

    def _read_argument(self, number: int, start: int) -> int:
        """Takes the first sort of hole that can read it. Gives the index after it."""
        for place, (item, variables) in enumerate(self._syntax.meanings):
            if not isinstance(item, Expression) or not isinstance(hole := item.kind, Hole):
                continue
            tokens, stop, values = try_hole(self._document, self._document.file.chunk_at(number), hole, start)
            bindings: Bindings = {}
            pairs = zip(hole.terms, values or (), strict=False)
            if values is None or stop == start or not all(match(*pair, bindings) for pair in pairs):
                continue
            meaning = affix(str(place), *(bindings.get(name, ANY) for name in variables))
            is_name = stop == start + 1 and literal_text(tokens.kinds[start]) is None
            if text := self._writer.write(meaning, *tokens.texts[start : start + is_name], "value"):
                self._pieces.append(text)
                return stop
        raise _NoPattern


def _place(document: Document, number: int) -> int:
    """Above the top-level statement that holds the line, and above its comments."""
    file = document.file

    def is_inside(number: int) -> bool:
        is_in_comment = file.chunk_at(number).lexer.state.comment is not None
        return stack_at(document, number).below is not None or file.continues(number - 1) or is_in_comment

    while number and (is_inside(number) or file.is_comment(file.lines[number - 1])):
        number -= 1
    return number


def _declarations(document: Document, place: int, syntax: PatternSyntax, pattern: str) -> Iterator[Words]:
    """One for each top-level statement that holds such a pattern, and needs no more than keywords besides."""
    for word, (_, source) in stack_at(document, place).vertex.starts.items():
        words = ending(
            document.language, source.keywords[word], lambda hole: pattern if hole.reads is syntax else None
        )
        if words and pattern in words and _holds(source.keywords[word], syntax):
            yield (word, *words)


def _holds(start: Vertex, syntax: PatternSyntax) -> bool:
    holes = (arc.kind for vertex in start.onward() for arc, _ in vertex.expressions)
    return any(isinstance(hole, Hole) and hole.reads is syntax for hole in holes)


def _is_sound(document: Document, text: str) -> bool:
    alone = Document(document.path, document.language, text, document.rule)
    alone.work()
    return all(chunk is alone.chunks.end for chunk in alone.problems)
