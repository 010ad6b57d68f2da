"""The comments that document a declaration."""

import re
from collections.abc import Iterator

from kwls.analysis.model.records import Usable
from kwls.analysis.model.source import SourceFile
from kwls.grammar.lexing.enclosures import compiled, line_end, opened_by
from kwls.grammar.lexing.lexicon import Lexicon

MOST_COMMENT_LINES = 100
_NOT_BLANK = re.compile(r"\S")
_STARRED_MARGIN = re.compile(r"^[ \t]*\*+(?!\S)", re.MULTILINE)


def comment_above(declared: Usable) -> str:
    """The comment lines straight above it, without their signs."""
    file, chunk = declared.file, declared.chunk
    lines = comment_lines_above(file, file.position(chunk, declared.start).line)
    if not lines and not file.language.layout.is_free:
        lines = comment_lines_above(file, file.first_line(chunk))
    bodies = _bodies(file.language.lexer.lexicon, "\n".join(lines))
    return "\n".join(line.strip() for body in bodies for line in body.split("\n")).strip()


def comment_lines_above(file: SourceFile, number: int) -> list[str]:
    first = number
    while first > max(number - MOST_COMMENT_LINES, 0) and file.is_comment(file.lines[first - 1]):
        first -= 1
    return [line.text for line in file.lines.all[first:number]]


def _bodies(lexicon: Lexicon, text: str) -> Iterator[str]:
    """The rest of a block comment that began after some code is passed over."""
    at = 0
    while found := _NOT_BLANK.search(text, at):
        start, at = found.start(), line_end(text, found.start())
        for block in lexicon.block_comments:
            if opener := compiled(block.opener).match(text, start, at):
                end = opened_by(block, text, start).follow(text, opener.end())
                at = end if isinstance(end, int) else len(text)
                body = compiled(rf"(?:{block.closer})\Z").sub("", text[opener.end() : at])
                yield _STARRED_MARGIN.sub("", body).strip()
                break
        else:
            signs = (compiled(each.sign.pattern).match(text, start, at) for each in lexicon.line_comments)
            if sign := max((each[0] for each in signs if each), key=len, default=""):
                yield text[start + len(sign) : at].lstrip("" if sign[-1].isalnum() else sign[-1])
