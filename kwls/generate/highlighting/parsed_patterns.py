"""What the translators share about patterns as Python's own parser gives them."""

import re
from typing import Any

ONE_CHARACTER = ("ANY", "LITERAL", "NOT_LITERAL", "IN")

Item = tuple[str, Any, int]
"""An operation, its argument, and the flags that hold for it."""


class Untranslatable(Exception):
    pass


def with_flags(parsed: Any, flags: int) -> list[Item]:
    return [(str(operation), argument, flags) for operation, argument in parsed]


def flags_inside(flags: int, added: int, removed: int) -> int:
    """Those in a group such as (?i-s:...)."""
    return (flags & ~(re.ASCII if added & re.UNICODE else 0) | added) & ~removed
