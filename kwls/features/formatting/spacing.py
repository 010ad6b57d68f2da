"""The blanks between the tokens of a line. Where no rule applies, the author chooses one or none."""

from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.tree import ChunkTree, Part
from kwls.features.formatting.nesting import margin_end
from kwls.grammar.language import Language
from kwls.grammar.lexing.tokens import literal_text
from kwls_parsers import Tree

OPENERS = ("(", "[", "{")
CLOSERS = (")", "]", "}")
_SEPARATORS = (",", ";")
_PUNCTUATION = (*OPENERS, *CLOSERS, *_SEPARATORS, ":")


def tidy_code(node: ChunkTree, first: int) -> str:
    """The line's tokens from `first` on."""
    spacing, texts = _Spacing(node), node.tokens.texts
    rest = (spacing.before(index) + texts[index] for index in range(first + 1, len(node.tokens)))
    return texts[first] + "".join(rest)


def is_tabulated(document: Document, number: int) -> bool:
    """Whether the author has padded this line, or one next to it, so that like tokens stand in a column."""
    neighbours = (document.lines[each].text for each in (number - 1, number + 1) if each >= 0)
    text = document.lines[number].text
    for other in neighbours:
        if "  " in text.strip() or "  " in other.strip():
            own, others = _columns(document.language, text), _columns(document.language, other)
            if any(own[place] or others[place] for place in own.keys() & others.keys()):
                return True
    return False


def _columns(language: Language, text: str) -> dict[tuple[int, str], bool]:
    """Each spaced token's column, counted from the first token, and its text, with whether it is padded."""
    text = text[margin_end(language, text) :].lstrip()
    tokens = language.lexer.scan(text)
    return {
        (start, word): text.endswith("  ", 0, start)
        for start, word in zip(tokens.starts, tokens.texts, strict=True)
        if word and text.endswith(" ", 0, start)
    }


class _Spacing:
    def __init__(self, node: ChunkTree) -> None:
        tokens = node.tokens
        self._kinds = tokens.kinds
        self._token_kinds = node.document.language.vocabulary.tokens
        self._signs = [literal_text(kind) for kind in tokens.kinds]
        self._gaps = [
            "",
            *(node.text[tokens.end(index) : tokens.starts[index + 1]] for index in range(len(tokens))),
        ]
        keywords = {part.start for part in node.parts if part.keyword}
        self._keywords = {index for index in keywords if tokens.texts[index][:1].isalpha()}
        self._keyword_signs = keywords - self._keywords
        self._statement_starts = {
            part.start
            for part in node.parts
            if part.owner and part.owner.note.chunk is node.chunk and part.owner.parts[0] is part
        }
        self._operators = {index for part in node.parts for index in self._lopsided_operators(part)}
        self._in_text = set()
        depth = 0
        for index, kind in enumerate(tokens.kinds):
            if depth:
                self._in_text.add(index)
            depth += kind.endswith(".head") - kind.endswith(".tail")

    def before(self, index: int) -> str:
        kind = self._token_kinds.get(self._kinds[index])
        if index in self._in_text or (kind and kind.highlight == "comment"):
            return self._gaps[index]
        return " " if self._is_spaced(index - 1, index) else ""

    def _is_spaced(self, left: int, right: int) -> bool:
        if right in self._statement_starts and self._signs[left] not in OPENERS:
            return True
        if left in self._keyword_signs or right in self._keyword_signs:
            ends_clause = right in self._keyword_signs and self._signs[right] in (*_SEPARATORS, ":")
            return bool(self._gaps[right]) and not ends_clause
        if left in self._keywords:
            return bool(self._gaps[right]) or self._signs[right] not in _SEPARATORS
        if right in self._keywords or left in self._operators or right in self._operators:
            return True
        hugs = self._signs[left] in OPENERS or self._signs[right] in (*CLOSERS, *_SEPARATORS)
        return bool(self._gaps[right]) and not hugs

    def _lopsided_operators(self, part: Part) -> list[int]:
        """Those between two operands that have a blank on one side only."""
        lopsided = {
            index
            for index in range(part.start + 1, part.stop - 1)
            if self._signs[index] not in (None, *_PUNCTUATION)
            if bool(self._gaps[index]) != bool(self._gaps[index + 1])
        }
        trees = [part.expression] if lopsided and part.expression else []
        found = []
        for tree in trees:
            trees += (child for child in tree.children if isinstance(child, Tree))
            match tree.children:
                case (Tree(), int(index), Tree()) if index in lopsided:
                    found.append(index)
        return found
