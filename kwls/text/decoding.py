"""The one place where the bytes of a file become text."""

import codecs
import os
import stat
from pathlib import Path

from attrs import frozen

from kwls.text.diagnostics import Diagnostic, Severity
from kwls.text.lines import split_lines
from kwls.text.positions import Range

MAX_FILE_BYTES = 64 * 1024 * 1024
FALLBACK_ENCODING = "windows-1252"

# The little-endian mark of UTF-32 starts with that of UTF-16, so it goes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Unreadable(Exception):
    """The message completes a sentence about the file, such as "is a folder"."""

    def __init__(self, message: str, code: str = "unreadable-file") -> None:
        super().__init__(message)
        self.code = code

    def diagnostic(self) -> Diagnostic:
        return Diagnostic(Range.on_line(0, 0, 0), self.code, f"the file {self}")


@frozen
class Decoded:
    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    warnings: tuple[Diagnostic, ...] = ()

    def encode(self, text: str) -> bytes:
        """Other text, saved in the same way."""
        return self.mark + text.encode(self.encoding)


def read_text(path: Path) -> Decoded:
    return decode(read_bytes(path))


def read_bytes(path: Path) -> bytes:
    try:
        # Opening a pipe would wait for a writer, so look before opening.
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise Unreadable("is a folder")
        if not stat.S_ISREG(status.st_mode):
            raise Unreadable("is a device or a pipe")
        if status.st_size > MAX_FILE_BYTES:
            raise Unreadable(f"is larger than {MAX_FILE_BYTES >> 20} MB", "limit-exceeded")
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise Unreadable("does not exist") from None
    except OSError as error:
        raise Unreadable(f"can't be read: {os.strerror(error.errno or 0).lower()}") from None
    except ValueError:
        raise Unreadable("has a name that no file can have") from None


def decode(data: bytes) -> Decoded:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return Decoded(data[len(mark) :].decode(encoding), encoding, mark)
            except UnicodeDecodeError as error:
                message = f"is marked as {encoding.upper()}, but byte {len(mark) + error.start} is not"
                raise Unreadable(message) from None
    if b"\0" in data:
        raise Unreadable("is binary, or UTF-16 without a byte-order mark; save it as UTF-8")
    try:
        return Decoded(data.decode())
    except UnicodeDecodeError as error:
        return _guess(data, error.start)


def _guess(data: bytes, first_bad_byte: int) -> Decoded:
    try:
        text = data.decode(FALLBACK_ENCODING)
    except UnicodeDecodeError:
        raise Unreadable("is in an unknown encoding; save it as UTF-8") from None
    before = split_lines(text[:first_bad_byte])
    warning = Diagnostic(
        Range.on_line(len(before) - 1, len(before[-1]), len(before[-1]) + 1),
        "guessed-encoding",
        f"the file is not UTF-8, so it was read as Windows-1252, in which this is {text[first_bad_byte]!r}",
        Severity.WARNING,
    )
    return Decoded(text, FALLBACK_ENCODING, warnings=(warning,))
