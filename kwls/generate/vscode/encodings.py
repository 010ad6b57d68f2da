"""What VS Code's setting `files.encoding` calls an encoding."""

_SPELT_ALIKE = (
    *("utf8", "utf16le", "utf16be", "macroman", "koi8r", "koi8u", "koi8t"),
    *("shiftjis", "eucjp", "euckr", "gbk", "gb2312", "gb18030", "big5hkscs"),
    *(f"cp{number}" for number in (437, 850, 852, 857, 865, 866, 950, 1125)),
    *(f"iso8859{number}" for number in range(1, 17)),
)
_NAMES = {
    **{name: name for name in _SPELT_ALIKE},
    **{f"cp{number}": f"windows{number}" for number in (874, *range(1250, 1259))},
    "cp932": "shiftjis",
    "cp949": "euckr",
    "big5": "cp950",
}


def vscode_encoding(encoding: str | None) -> str | None:
    """From a name that `encoding_called` gave. None if VS Code doesn't have it."""
    return _NAMES.get(encoding.replace("-", "").replace("_", "")) if encoding else None
