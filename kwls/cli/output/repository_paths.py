"""Paths as a code host wants them: from the top of the repository, wherever kwls was run."""

import os
from pathlib import Path

from kwls.text.git.repository import top_of
from kwls.text.paths import identity, own_identity


class RepositoryPaths:
    def __init__(self) -> None:
        self._top = top_of(identity(os.curdir))
        self._known: dict[str, Path] = {}

    def of(self, spelling: str) -> Path:
        """As it is spelt, for a file in no repository."""
        if spelling not in self._known:
            self._known[spelling] = self._from_top(spelling) or Path(spelling)
        return self._known[spelling]

    def _from_top(self, spelling: str) -> Path | None:
        """The current repository goes first, so that a file of a submodule has the submodule's path."""
        # A link may lead out of the repository.
        paths = (identity(spelling), own_identity(Path(spelling)))
        tops = filter(None, (self._top, *(top_of(path.parent) for path in paths)))
        return next(
            (path.relative_to(top) for top in tops for path in paths if path.is_relative_to(top)), None
        )
