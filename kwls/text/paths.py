"""One identity for each file, however its path is spelt."""

import os
from pathlib import Path


def identity(path: Path | str) -> Path:
    """Absolute, with links followed. The file need not exist."""
    try:
        return Path(os.path.realpath(path))
    except ValueError:
        return Path(path).absolute()
