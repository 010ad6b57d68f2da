"""A comment such as `kwls: ignore undefined-name, unused-name` silences those codes on its line."""

import re

_REQUEST = re.compile(r"kwls:\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)")


def codes_to_ignore(comment: str) -> list[str]:
    return [code for request in _REQUEST.findall(comment) for code in re.split(r"\s*,\s*", request)]
