"""The encodings that can be named, and the guess for a file that is not UTF-8 and has none named."""

import codecs
import re
from contextlib import suppress

from kwls.text.wording import quote

WESTERN, JAPANESE = "cp1252", "cp932"
GUESSES = {WESTERN: "Windows-1252", JAPANESE: "Shift-JIS"}

# Python's codecs for escapes and host names, those that differ between machines, and one that can crash.
_NOT_FOR_FILES = (
    *("charmap", "idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7"),
    *("mbcs", "oem", "iso2022_jp_2"),
)
# These would add a byte-order mark. A file that has one is read by it anyway.
_WITHOUT_MARK = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_CODE_PAGE = re.compile(r"^(?:windows|ibm|cp|code.?page)[-_ ]?(?=\d+$)", re.IGNORECASE)
# Windows reads the five bytes that its code page leaves out as control characters. Python refuses them.
_WESTERN_CHARACTERS = "".join(bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(256))
_WESTERN_BYTES = codecs.charmap_build(_WESTERN_CHARACTERS)
# Two Japanese characters in a row. In a Western text these would be a run of rare signs.
_JAPANESE_PAIR = re.compile(rb"[\x81-\x9f](?:[\x80-\xfc][\x81-\x9f]|.[\x81-\x9f][\x80-\xfc])|\x83.\x83")


class UnknownEncoding(Exception):
    """The message is for the user."""


def encoding_called(name: str) -> str:
    """The one name that the functions here use for it. Raises UnknownEncoding."""
    # Python would pass over the other characters, or warn of them.
    for spelling in (name, _CODE_PAGE.sub("cp", name)) if name.isascii() else ():
        with suppress(LookupError, ValueError):
            encoding = codecs.lookup(spelling).name
            if encoding not in _NOT_FOR_FILES:
                # This refuses the codecs that aren't for text, such as base64.
                "a".encode(encoding)
                return _WITHOUT_MARK.get(encoding, encoding)
    examples = '"UTF-8", "Latin-1", "Windows-1252", "CP437" or "Shift-JIS"'
    raise UnknownEncoding(
        f"{quote(name) or 'an empty name'} is not a known encoding; write one such as {examples}"
    )


def guess_encoding(data: bytes) -> str:
    """One that reads all of `data`. Read as Western, half of a Japanese character could be a backslash."""
    if _JAPANESE_PAIR.search(data):
        with suppress(UnicodeDecodeError):
            data.decode(JAPANESE)
            return JAPANESE
    return WESTERN


def to_text(data: bytes, encoding: str) -> str:
    """Raises UnicodeDecodeError."""
    if encoding == WESTERN:
        return codecs.charmap_decode(data, "strict", _WESTERN_CHARACTERS)[0]
    return data.decode(encoding)


def to_bytes(text: str, encoding: str) -> bytes:
    """Raises UnicodeEncodeError."""
    if encoding == WESTERN:
        return codecs.charmap_encode(text, "strict", _WESTERN_BYTES)[0]
    return text.encode(encoding)


def is_utf8_instead(data: bytes, encoding: str) -> bool:
    """Whether this is plainly UTF-8, though the encoding that is named has a byte for each character.

    A few bytes can be valid UTF-8 by chance, but hardly for a character of that very encoding.
    """
    decoder = codecs.getincrementaldecoder(encoding)
    if data.isascii() or not all(decoder("replace").decode(bytes([byte])) for byte in range(0x100)):
        return False
    try:
        return any(not each.isascii() and each.encode(encoding, "ignore") for each in set(data.decode()))
    except UnicodeDecodeError:
        return False
