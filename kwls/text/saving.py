"""Replaces a file so that it is whole at every moment."""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from kwls.text.paths import identity


def replace_file(path: Path, data: bytes) -> None:
    """Keeps the file's mode, its owner where that is allowed, and the symlinks to it. Raises OSError."""
    path = identity(path)
    status = path.stat()
    # Renaming asks only the folder for permission.
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    descriptor, name = tempfile.mkstemp(prefix=".kwls-", suffix=".tmp", dir=path.parent)
    temporary = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        if hasattr(os, "chown"):
            with suppress(OSError):
                os.chown(temporary, status.st_uid, status.st_gid)
        shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
