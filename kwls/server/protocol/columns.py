"""Columns in code points, as kwls counts them, and in the units that a client counts."""

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def column_to_client(line: str, column: int, encoding: str) -> int:
    if line.isascii():
        return min(column, len(line))
    codec, width = _CODECS[encoding]
    return len(line[:column].encode(codec, "surrogatepass")) // width


def column_from_client(line: str, units: int, encoding: str) -> int:
    """Past the end of the line means its end, and inside a character means its start."""
    high = min(units, len(line))
    if line.isascii():
        return high
    low = 0
    while low < high:
        middle = (low + high + 1) // 2
        if column_to_client(line, middle, encoding) <= units:
            low = middle
        else:
            high = middle - 1
    return low
