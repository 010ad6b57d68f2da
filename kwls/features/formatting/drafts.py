"""Each line in its new form, before the comments are put back."""

from attrs import define

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line
from kwls.analysis.queries.recording import tree_at
from kwls.analysis.queries.tree import ChunkTree
from kwls.analysis.queries.trials import try_text
from kwls.features.formatting.nesting import Step, anchor_of, has_nesting, is_broken, margin_end, width_of
from kwls.features.formatting.spacing import is_tabulated, tidy_code
from kwls.text.lines import indent_width, indentation


@define
class Draft:
    """`code` goes up to the end of the last token, and is empty without one. A `fixed` line is all code."""

    number: int
    old: str
    code: str
    gap: str = ""
    comment: str = ""
    is_fixed: bool = False

    @property
    def text(self) -> str:
        return self.code + self.gap + self.comment if self.comment else self.code


class Drafter:
    """Takes lines from the top down."""

    def __init__(self, document: Document, step: Step) -> None:
        self._document = document
        self._language = document.language
        self._step = step
        self._goes_by_anchor = has_nesting(document.language) and not document.language.layout.indent
        self._widths: dict[Line, int] = {}

    def draft(self, number: int) -> Draft:
        document = self._document
        old = document.lines[number].text
        node = None if document.file.continues(number - 1) else tree_at(document, number)
        if node is None or is_broken(node):
            return Draft(number, old, old, is_fixed=True)
        if document.file.continues(number):
            return Draft(number, old, old)
        tokens = node.tokens
        end = tokens.starts[-1]
        code = self._code(node) if len(tokens) else ""
        if tokens.comment is None:
            return Draft(number, old, code + old[end:].strip(" \t"))
        return Draft(number, old, code, old[end : tokens.comment], old[tokens.comment :].rstrip(" \t"))

    def _code(self, node: ChunkTree) -> str:
        """The tidiest form that reads as the line did."""
        text, tokens = node.text, node.tokens
        margin = margin_end(self._language, text)
        first, end = int(margin > 0), tokens.starts[-1]
        if first == len(tokens):
            return text[:end]
        start = tokens.starts[first]
        lead = text[:start]
        if self._goes_by_anchor:
            label = text[:margin].rstrip() + " " if margin else ""
            lead = label + self._step.blanks(self._wanted_width(node))
        tidy = text[start:end] if is_tabulated(self._document, node.number) else tidy_code(node, first)
        for code in dict.fromkeys((lead + tidy, text[:start] + tidy, lead + text[start:end])):
            if code == text[:end] or self._reads_alike(node, code + text[end:]):
                if self._goes_by_anchor:
                    self._widths[node.chunk.line] = width_of(self._language, code)
                return code
        return text[:end]

    def _wanted_width(self, node: ChunkTree) -> int:
        anchor, is_inside = anchor_of(node)
        if anchor is None:
            return 0
        width = self._widths[anchor] if anchor in self._widths else width_of(self._language, anchor.text)
        return width + self._step.width * is_inside

    def _reads_alike(self, node: ChunkTree, text: str) -> bool:
        if not fits(self._document, text):
            return False
        other = try_text(self._document, node.chunk, text).tree
        return not other.is_damaged and _reading(other) == _reading(node)


def _reading(node: ChunkTree) -> tuple[object, ...]:
    parts = [(part.start, part.stop, part.keyword, part.hole) for part in node.parts]
    return node.tokens.kinds, node.tokens.texts, parts


def fits(document: Document, text: str) -> bool:
    most = document.language.layout.width
    return not most or len(text.rstrip()) <= most


def indent_blocks(document: Document, drafts: list[Draft], step: Step) -> None:
    """Where indentation is syntax, a top-level statement moves as a whole or not at all."""
    statements: list[list[Draft]] = [[]]
    for draft in drafts:
        if draft.code.strip() and not document.file.continues(draft.number - 1):
            if not indent_width(draft.old):
                statements.append([])
            statements[-1].append(draft)
    following = document.file.code_after(document.lines[drafts[-1].number]) if drafts else None
    if following and indent_width(following.text):
        statements.pop()
    for statement in statements[1:]:
        codes = _reindented(statement, step)
        if all(
            not draft.is_fixed and fits(document, code + draft.gap + draft.comment)
            for draft, code in zip(statement, codes, strict=True)
        ):
            for draft, code in zip(statement, codes, strict=True):
                draft.code = code


def _reindented(statement: list[Draft], step: Step) -> list[str]:
    open_widths: list[int] = []
    codes = []
    for draft in statement:
        width = indent_width(draft.old)
        while open_widths and open_widths[-1] >= width:
            open_widths.pop()
        codes.append(step.blanks(step.width * len(open_widths)) + draft.code[len(indentation(draft.code)) :])
        open_widths.append(width)
    return codes
