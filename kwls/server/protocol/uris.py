"""One path for each file however its URI is spelt, and the way back to the client's own spelling."""

import hashlib
import os
import re
import sys
from pathlib import Path, PurePath, PureWindowsPath
from urllib.parse import quote, unquote

from kwls.text.paths import identity

# Clients escape ? and # in names, so one that is left bare can only be part of the name too.
_FILE_URI = re.compile(r"file:(?://([^/]*))?(.*)", re.IGNORECASE | re.DOTALL)
_DRIVE = re.compile(r"/?([A-Za-z])[:|](?=[/\\]|$)")
_SCHEME = re.compile(r"([a-z][a-z\d+.-]*):", re.IGNORECASE)
_HOST_AND_PATH = re.compile(r"[^:]*:(?://([^/?#]*))?+(/(?!/)[^?#]*)")
# Vim's views put the revision between the top of the repository and the rest of the path.
_REVISION = re.compile(r"/\.git//[^/]+")
_NOWHERE = Path(os.path.abspath("/kwls-unsaved"))  # noqa: PTH100


def file_name(uri: str, *, windows: bool = sys.platform == "win32") -> str | None:
    """None if the URI is not that of a file."""
    found = _FILE_URI.fullmatch(uri)
    if not found:
        return None
    host, name = (unquote(part or "", errors="surrogateescape") for part in found.groups())
    if windows and _DRIVE.fullmatch(host):
        host, name = "", host + name
    if host and host.lower() != "localhost":
        return str(PureWindowsPath(f"//{host.lower()}{name}")) if windows else None
    if windows and (drive := _DRIVE.match(name)):
        name = f"{drive[1].upper()}:{name[drive.end() :] or '/'}"
    return str(PureWindowsPath(name)) if windows else name or "/"


def is_view(uri: str) -> bool:
    """Whether it is neither a file nor an untitled buffer, but such as an older version from git."""
    scheme = _SCHEME.match(uri)
    return scheme is not None and scheme[1].lower() not in ("file", "untitled")


def uri_below(folder_uri: str, relative: PurePath) -> str:
    return f"{folder_uri.removesuffix('/')}/{quote(relative.as_posix(), errors='surrogateescape')}"


class Uris:
    """A file that the client has never opened is spelt by way of the root that holds it."""

    def __init__(self) -> None:
        self.roots: dict[str, Path] = {}
        self._spellings: dict[Path, str] = {}

    def add_root(self, uri: str) -> None:
        if name := file_name(uri):
            self.roots[uri] = identity(name)

    def remove_root(self, uri: str) -> None:
        path = self.from_client(uri)
        self.roots = {each: root for each, root in self.roots.items() if root != path}

    def from_client(self, uri: str) -> Path:
        """What has no file gets a name of its own in the first root, so that it sees that project."""
        if name := file_name(uri) or self._viewed_file(uri):
            return identity(name)
        last = re.split(r"[/\\:]", unquote(re.split(r"[?#]", uri)[0]))[-1]
        digest = hashlib.sha256(uri.encode(errors="surrogatepass")).hexdigest()[:12]
        return next(iter(self.roots.values()), _NOWHERE) / f"{digest}-{last[-60:]}"

    def _viewed_file(self, uri: str) -> str | None:
        """Editors make a view's URI from the file's, with another scheme, and a query or a host.

        Under a root, the file may since have been moved or deleted.
        """
        found = _HOST_AND_PATH.match(uri) if is_view(uri) else None
        name = file_name(f"file://{_REVISION.sub('', found[2])}") if found else None
        if not found or not name:
            return None
        if os.path.isfile(name) and not found[1]:  # noqa: PTH113
            return name
        return name if any(root in identity(name).parents for root in self.roots.values()) else None

    def remember(self, path: Path, uri: str) -> None:
        self._spellings[path] = uri

    def forget(self, path: Path) -> None:
        self._spellings.pop(path, None)

    def to_client(self, path: Path) -> str:
        if uri := self._spellings.get(path):
            return uri
        for uri, root in self.roots.items():
            if path.is_relative_to(root):
                return uri_below(uri, path.relative_to(root))
        return path.as_uri()
