"""Users' text on its way into HTML and SVG."""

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
    """For content and for attributes."""
    return html.escape(printable(text))


def columns(text: str) -> int:
    """Its width in a monospaced font."""
    return int(wcswidth(printable(text)))
