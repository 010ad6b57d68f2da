"""Git's wildcards as regular expressions over bytes, which never backtrack badly."""

import re
import string
from enum import Enum, auto

_NAMED_SETS = {
    name.encode(): frozenset(members.encode())
    for name, members in {
        "alnum": string.ascii_letters + string.digits,
        "alpha": string.ascii_letters,
        "blank": " \t",
        "cntrl": "".join(map(chr, (*range(0x20), 0x7F))),
        "digit": string.digits,
        "graph": string.ascii_letters + string.digits + string.punctuation,
        "lower": string.ascii_lowercase,
        "print": string.ascii_letters + string.digits + string.punctuation + " ",
        "punct": string.punctuation,
        "space": " \t\n\r",
        "upper": string.ascii_uppercase,
        "xdigit": string.hexdigits,
    }.items()
}
_PIECE = re.compile(rb"\*+|\\?.", re.DOTALL)
_MEMBER = re.compile(rb"\[:([^]]*):\]|(\\.|[^\\])(?:-(\\.|[^]\\]))?", re.DOTALL)


class _Gap(Enum):
    IN_NAME = auto()
    FOLDERS = auto()


class Malformed(Exception):
    """Git accepts such a pattern, and matches nothing with it."""


def translate(pattern: bytes, ignore_case: bool) -> bytes:
    """For a whole path, under re.DOTALL. With `ignore_case`, the path must be put in lower case.

    What follows a gap is taken at its first fit, in an atomic group: no later one could leave more to match.
    """
    stretches: list[list[bytes]] = [[b""]]
    for piece in (*_pieces(pattern, ignore_case), rb"\Z"):
        if piece is _Gap.FOLDERS:
            stretches.append([b""])
        elif piece is _Gap.IN_NAME:
            stretches[-1].append(b"")
        else:
            stretches[-1][-1] += piece
    return _with_gaps(rb"(?:[^/]*+/)*?", [_with_gaps(rb"[^/]*?", runs) for runs in stretches])


def _with_gaps(gap: bytes, parts: list[bytes]) -> bytes:
    return parts[0] + b"".join(b"(?>%b%b)" % (gap, part) for part in parts[1:])


def _pieces(pattern: bytes, ignore_case: bool) -> list[bytes | _Gap]:
    pieces: list[bytes | _Gap] = []
    place = 0
    while found := _PIECE.match(pattern, place):
        text, place = found[0], found.end()
        is_double = text.startswith(b"**") and (
            found.start() == 0 or pattern.endswith(b"/", 0, found.start())
        )
        if is_double and place == len(pattern):
            pieces.append(b".*")
        elif is_double and pattern.startswith(b"/", place):
            pieces.append(_Gap.FOLDERS)
            place += 1
        elif is_double and pattern.startswith(rb"\/", place):
            pieces += (_Gap.IN_NAME, b"/", _Gap.FOLDERS)
            place += 2
        elif text.startswith(b"*"):
            pieces.append(_Gap.IN_NAME)
        elif text == b"?":
            pieces.append(b"[^/]")
        elif text == b"[":
            brackets, place = _brackets(pattern, place, ignore_case)
            pieces.append(brackets)
        elif text == b"\\":
            raise Malformed
        else:
            # Git leaves an escaped letter in its own case.
            pieces.append(re.escape(text[1:] or (text.lower() if ignore_case else text)))
    return pieces


def _brackets(pattern: bytes, place: int, ignore_case: bool) -> tuple[bytes, int]:
    """`place` is just after the opening bracket. Also gives the place after the closing one."""
    is_negated = pattern.startswith((b"!", b"^"), place)
    first = place = place + is_negated
    members: set[int] = set()
    while place == first or not pattern.startswith(b"]", place):
        found = _MEMBER.match(pattern, place)
        if found is None or found[1] not in (None, *_NAMED_SETS):
            raise Malformed
        name, low, high = found.groups()
        several = bytes(_NAMED_SETS[name] if name else range(low[-1], high[-1] + 1) if high else ())
        # The first end of a range counts by itself, even if the range is empty.
        members.update((low or b"")[-1:], several, several.lower() if ignore_case else ())
        place = found.end()
    listed = b"".join(re.escape(bytes([each])) for each in sorted(members))
    return (b"[^/%b]" if is_negated else b"(?!/)[%b]") % listed, place + 1
