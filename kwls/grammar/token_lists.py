"""The tokens of one line."""


class Tokens:
    """Parallel lists, each with one more entry for the end of the line: "", and the end of the last token.

    `words` are the `texts` as keywords are compared. `comment` is the column of the comment, if any.
    """

    __slots__ = ("_source", "_starts", "_views", "comment", "kinds", "texts", "words")

    def __init__(
        self, kinds: list[str], texts: list[str], words: list[str], starts: list[int] | None, source: str = ""
    ) -> None:
        """Without `starts`, they are looked up in `source` if ever they are needed."""
        self.kinds = kinds
        self.texts = texts
        self.words = words
        self._starts = starts
        self._source = source
        self.comment: int | None = None
        self._views: tuple[tuple[dict[str, str], list[str]], ...] = ()

    @property
    def starts(self) -> list[int]:
        if self._starts is None:
            self._starts, end = [], 0
            for text in self.texts:
                self._starts.append(start := self._source.find(text, end))
                end = start + len(text)
        return self._starts

    def __len__(self) -> int:
        return len(self.kinds) - 1

    def end(self, index: int) -> int:
        return self.starts[index] + len(self.texts[index])

    def span(self, start: int, stop: int) -> tuple[int, int]:
        """The columns of the tokens from `start` up to `stop`."""
        return self.starts[start], self.end(stop - 1) if stop > start else self.starts[start]

    def kinds_with(self, soft_words: dict[str, str]) -> list[str]:
        """The kinds as a class sees them that has terminals for these words."""
        if not soft_words:
            return self.kinds
        for known, kinds in self._views:
            if known is soft_words:
                return kinds
        self._views += ((soft_words, list(map(soft_words.get, self.words, self.kinds))),)
        return self._views[-1][1]

    def replace(self, start: int, stop: int | None, others: "Tokens") -> None:
        """Put others in place of the tokens from `start` up to `stop`, or of the whole rest of the line."""
        count = None if stop is None else len(others)
        for soft_words, kinds in (({}, self.kinds), *self._views):
            kinds[start:stop] = others.kinds_with(soft_words)[:count]
        self.starts[start:stop] = others.starts[:count]
        self.texts[start:stop] = others.texts[:count]
        if self.words is not self.texts:
            self.words[start:stop] = others.words[:count]
        self.comment = others.comment if stop is None else self.comment
