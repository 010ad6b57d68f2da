"""Makes text from a grammar or a program safe for HTML and SVG, and measures it."""

import html
import unicodedata

from wcwidth import wcswidth


def printable(text: str) -> str:
    """XML can't hold a control character, and a reader can't see one, so each becomes an escape."""
    return "".join(
        each if each.isprintable() or unicodedata.category(each) == "Zs" else ascii(each)[1:-1]
        for each in text
    )


def escape(text: str) -> str:
    """Safe both between tags and as an attribute's value."""
    return html.escape(printable(text))


def display_width(text: str) -> int:
    """How many columns the text takes in a monospaced font, where some characters take two or none."""
    return int(wcswidth(printable(text)))
