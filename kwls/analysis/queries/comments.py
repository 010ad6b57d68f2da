"""The comments that document a declaration."""

from kwls.analysis.model.records import Usable

_MOST_COMMENT_LINES = 100


def comment_above(declared: Usable) -> str:
    """The comment lines straight above it, without their markers."""
    file = declared.file
    markers, number = file.language.lexer.comments, file.first_line(declared.chunk)
    found = []
    for above in reversed(file.lines.all[max(number - _MOST_COMMENT_LINES, 0) : number]):
        text = above.text.strip()
        marker = max(filter(text.startswith, markers), key=len, default=None)
        if marker is None:
            break
        found.append(text.removeprefix(marker).lstrip(marker[-1]).strip())
    return "\n".join(reversed(found)).strip()
