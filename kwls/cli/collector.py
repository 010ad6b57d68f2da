"""Keeps the garbage collector from searching, again and again, what a run has just built."""

import gc

_THRESHOLDS = (300_000, 3, 1)


def collect_rarely() -> None:
    """It can't be turned off: a checked file is full of cycles, and has to go to make room for the next."""
    gc.set_threshold(*_THRESHOLDS)
