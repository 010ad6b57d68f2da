"""Pieces of HTML. A plain `str` is always escaped; only `Html` goes into the page as it is."""

import re
from collections.abc import Iterable
from importlib.resources import files

from kwls.generate.manual.text import escape


class Html(str):
    __slots__ = ()


def joined(parts: Iterable[str], separator: str = "") -> Html:
    return Html(escape(separator).join(part if isinstance(part, Html) else escape(part) for part in parts))


def element(tag: str, /, *content: str, **attributes: str) -> Html:
    """A final _ is dropped from an attribute's name, so that `class_` can stand for `class`."""
    written = "".join(f' {name.rstrip("_")}="{escape(value)}"' for name, value in attributes.items())
    ending = "" if tag in ("a", "code", "td", "th") else "\n"
    return Html(f"<{tag}{written}>{joined(content)}</{tag}>{ending}")


def code(text: str) -> Html:
    return element("code", text)


def codes(texts: Iterable[str]) -> Html:
    return joined(map(code, texts), " ")


def note(*content: str) -> Html:
    return element("p", *content, class_="note")


def prose(doc: str) -> Html:
    """Formats a doc comment: a blank line ends a paragraph, and text in backquotes is code."""

    def paragraph(text: str) -> Html:
        parts = re.split("`([^`]+)`", " ".join(text.split()))
        return element("p", *(code(part) if place % 2 else part for place, part in enumerate(parts)))

    return joined(paragraph(each) for each in re.split(r"\n\s*\n", doc) if each.strip())


def row(*cells: str, **attributes: str) -> Html:
    return element("tr", *(element("td", cell) for cell in cells), **attributes)


def table(headings: Iterable[str], rows: Iterable[Html]) -> Html:
    """A table without rows is left out."""
    heading = element("tr", *(element("th", each) for each in headings))
    body = joined(rows)
    return element("table", element("thead", heading), element("tbody", body)) if body else body


def style(*sheets: str) -> Html:
    texts = (files("kwls.generate.manual").joinpath(name).read_text(encoding="utf-8") for name in sheets)
    return element("style", *map(Html, texts))
