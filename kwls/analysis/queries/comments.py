"""The comments that document a declaration."""

from kwls.analysis.incremental.document import Document
from kwls.analysis.model.lines import Line

_MOST_COMMENT_LINES = 100


def comment_above(document: Document, line: Line) -> str:
    """The comment lines straight above a line, without their markers."""
    markers, number = document.language.lexer.comments, document.lines.number(line)
    found = []
    for above in reversed(document.lines.all[max(number - _MOST_COMMENT_LINES, 0) : number]):
        text = above.text.strip()
        marker = max(filter(text.startswith, markers), key=len, default=None)
        if marker is None:
            break
        found.append(text.removeprefix(marker).lstrip(marker[-1]).strip())
    return "\n".join(reversed(found)).strip()
