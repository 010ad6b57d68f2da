"""Pieces of HTML. A plain `str` is always text, and only `Html` is markup."""

import re
from collections.abc import Iterable
from importlib.resources import files

from kwls.generate.manual.text import escape


class Html(str):
    __slots__ = ()


def joined(parts: Iterable[str], separator: str = "") -> Html:
    return Html(escape(separator).join(part if isinstance(part, Html) else escape(part) for part in parts))


def element(tag: str, /, *content: str, **attributes: str) -> Html:
    """An attribute's name may end in _, as `class_` does."""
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
    """A blank line ends a paragraph, and `this` is code."""
    paragraphs = (" ".join(each.split()) for each in re.split(r"\n\s*\n", doc) if each.strip())
    return joined(
        element(
            "p", *(code(part) if odd % 2 else part for odd, part in enumerate(re.split("`([^`]+)`", each)))
        )
        for each in paragraphs
    )


def row(*cells: str, **attributes: str) -> Html:
    return element("tr", *(element("td", cell) for cell in cells), **attributes)


def table(headings: Iterable[str], rows: Iterable[Html]) -> Html:
    """Nothing at all, without rows."""
    heading = element("tr", *(element("th", each) for each in headings))
    body = joined(rows)
    return element("table", element("thead", heading), element("tbody", body)) if body else body


def style(*sheets: str) -> Html:
    texts = (files("kwls.generate.manual").joinpath(name).read_text(encoding="utf-8") for name in sheets)
    return element("style", *map(Html, texts))
