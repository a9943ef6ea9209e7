"""Sparing a command the garbage collector's work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS = 200_000


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """A history is read as millions of short-lived tuples, and searching those for cycles takes a quarter of
    the time. Not collecting at all would let a book's closed chapters pile up.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(_NEW_OBJECTS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
