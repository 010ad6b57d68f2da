"""The one place where the bytes of a file become text."""

import codecs
import os
import stat
from collections import defaultdict, deque
from pathlib import Path

from attrs import field, frozen

from kwls.text.diagnostics import Diagnostic, Severity
from kwls.text.encodings import GUESSES, JAPANESE, guess_encoding, is_utf8_instead, to_bytes, to_text
from kwls.text.lines import split_lines
from kwls.text.positions import Range

MAX_FILE_BYTES = 64 * 1024 * 1024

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
    """`original` are the bytes after the `mark`."""

    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    warnings: tuple[Diagnostic, ...] = ()
    original: bytes = field(default=b"", repr=False)

    def encode(self, text: str) -> bytes:
        """Other text, saved in the same way. Raises UnicodeError if it wouldn't read the same."""
        if to_bytes(self.text, self.encoding) == self.original:
            data = to_bytes(text, self.encoding)
        else:
            data = self._in_original_spellings(text)
        if to_text(data, self.encoding) != text:
            raise UnicodeError(f"the text changes in {self.encoding}")
        return self.mark + data

    def _in_original_spellings(self, text: str) -> bytes:
        """Some encodings spell a character in several ways, which the file's other readers may tell apart."""
        spellings: defaultdict[str, deque[bytes]] = defaultdict(deque)
        decoder, start = codecs.getincrementaldecoder(self.encoding)(), 0
        for end in range(1, len(self.original) + 1):
            if character := decoder.decode(self.original[end - 1 : end]):
                spellings[character].append(self.original[start:end])
                start = end
        spelt = (
            spellings[each].popleft() if spellings[each] else each.encode(self.encoding) for each in text
        )
        return b"".join(spelt) + self.original[start:]


def read_text(path: Path, encoding: str | None = None) -> Decoded:
    return decode(read_bytes(path), encoding)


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


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """A byte-order mark goes before the `encoding` that is named, and that before UTF-8 and a guess."""
    for mark, marked in _MARKS:
        if data.startswith(mark):
            try:
                return Decoded(data[len(mark) :].decode(marked), marked, mark, original=data[len(mark) :])
            except UnicodeDecodeError as error:
                message = f"is marked as {marked.upper()}, but byte {len(mark) + error.start} is not"
                raise Unreadable(message) from None
    if b"\0" in data and not (encoding or "").startswith(("utf-16", "utf-32")):
        raise Unreadable("is binary, or UTF-16 without a byte-order mark; save it as UTF-8")
    if encoding and is_utf8_instead(data, encoding):
        encoding = None
    try:
        return Decoded(to_text(data, encoding or "utf-8"), encoding or "utf-8", original=data)
    except UnicodeDecodeError as error:
        if encoding is None:
            return _guess(data, error.start)
        line = len(split_lines(data[: error.start].decode(encoding, "replace")))
        raise Unreadable(
            f"is not in {encoding.upper()}, the encoding that is named for it: "
            f"line {line} has the byte 0x{data[error.start]:02X}"
        ) from None


def _guess(data: bytes, first_bad_byte: int) -> Decoded:
    encoding = guess_encoding(data)
    text = to_text(data, encoding)
    first = len(data[:first_bad_byte].decode(encoding, "ignore")) if encoding == JAPANESE else first_bad_byte
    before = split_lines(text[:first])
    warning = Diagnostic(
        Range.on_line(len(before) - 1, len(before[-1]), len(before[-1]) + 1),
        "guessed-encoding",
        f"the file is not UTF-8, so it was read as {GUESSES[encoding]}, in which this is {text[first]!r}; "
        "save it as UTF-8, or name the encoding of programs in kwls.toml",
        Severity.WARNING,
    )
    return Decoded(text, encoding, warnings=(warning,), original=data)
