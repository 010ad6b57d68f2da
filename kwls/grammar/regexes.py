"""What a token's pattern must not do."""

import re
from re import _parser  # type: ignore[attr-defined]


def flaw(pattern: str) -> str | None:
    """Completes "this pattern ...", for a valid regular expression that can't serve as a token."""
    parsed = _parser.parse(pattern)
    if parsed.getwidth()[0] == 0:
        return "can match an empty text"
    # All patterns become one, in which groups have other numbers and flags would be everyone's.
    if (
        parsed.state.groupdict
        or any(width for width in re.findall(r"\\([1-9])|\\.", pattern))
        or "(?(" in pattern
    ):
        return "names a group or refers back to one, which a token can't"
    if re.match(r"\(\?[a-zA-Z]+\)", pattern):
        return "sets a flag for all tokens; write (?i:...) round the part that it is for"
    return None
