"""One line on a terminal that says how far a long run has got."""

import sys
from time import monotonic

from kwls.cli.output.terminal import counted, is_terminal

_DELAY = 0.7
_INTERVAL = 0.1


class Progress:
    def __init__(self, files: int) -> None:
        self.done = 0
        self._files = files
        self._is_wanted = is_terminal(sys.stderr)
        self._started = monotonic()
        self._due = self._started + _DELAY
        self._shown = ""

    def show(self) -> None:
        if self._is_wanted and (now := monotonic()) >= self._due:
            self._due = now + _INTERVAL
            self._shown = (
                f"checked {self.done:,} of {counted(self._files, 'file')}, {now - self._started:.0f} s"
            )
            print(f"\r{self._shown}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Make way for other output."""
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)
            self._shown = ""
