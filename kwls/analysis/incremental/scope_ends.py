"""Keeps each scope's `closer` up to date, also when edits come while work is half done."""

from kwls.analysis.model.lines import Chunk
from kwls.analysis.model.ordering import key_of
from kwls.analysis.model.stack import Scope


class ScopeEnds:
    """Readers of a changed name are checked again only as far as its scope's closer. Until the work settles,
    that may therefore move down but never up: the chunks below a new closer keep their old stacks for a
    while, and another edit may make those right again.
    """

    def __init__(self) -> None:
        self.closed: dict[Chunk, tuple[Scope, ...]] = {}
        self._claims: dict[Scope, list[Chunk]] = {}
        """For each scope whose end has changed, the chunks that closed it when they were last parsed."""

    def store(self, chunk: Chunk, closed: tuple[Scope, ...]) -> set[Scope]:
        """Gives the scopes that the chunk now closes, or no longer does."""
        old = set(self.closed.pop(chunk, ()))
        if closed:
            self.closed[chunk] = closed
        changed = old.symmetric_difference(closed)
        for scope in changed:
            claims = self._claims.setdefault(scope, [scope.closer] if scope.closer else [])
            claims.remove(chunk) if scope in old else claims.append(chunk)
            if scope.closer:
                scope.closer = max(scope.closer, *claims, key=key_of) if claims else None
        return changed

    def settle(self) -> None:
        for scope, claims in self._claims.items():
            scope.closer = claims[0] if claims else None
        self._claims.clear()
