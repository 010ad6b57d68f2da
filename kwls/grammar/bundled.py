"""The languages that come with kwls."""

from functools import cache
from pathlib import Path


@cache
def bundled_grammars() -> dict[str, Path]:
    """By name. A wheel has them inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parent.parent
    folder = package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"
    return {path.stem: path for path in sorted(folder.glob("*/*.kwg"))}
