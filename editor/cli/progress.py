"""A line on the terminal that shows that long work is going on."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

QUIET_S = 0.5
_REDRAW_S = 0.2


@contextmanager
def shown(doing: str) -> Iterator[Callable[[float], None]]:
    """Around work that prints nothing. Gives a function for telling the share done, where that is known."""
    shares: list[float] = []
    done = threading.Event()

    def tell(share: float) -> None:
        shares[:] = [share]

    def draw() -> None:
        began_s, width = time.monotonic(), 0
        while not done.wait(_REDRAW_S if width else QUIET_S):
            line = f"{doing}: {''.join(f'{each:.0%}, ' for each in shares)}{time.monotonic() - began_s:.0f} s"
            width = max(width, len(line))
            _write(f"\r{line:{width}}")
        if width:
            _write(f"\r{'':{width}}\r")

    if not _is_watched():
        yield tell
        return
    drawer = threading.Thread(target=draw, name="plait progress", daemon=True)
    drawer.start()
    try:
        yield tell
    finally:
        done.set()
        drawer.join()


def _is_watched() -> bool:
    """Whether stderr is a terminal, and we are not a background job on it."""
    if sys.stderr is None or not sys.stderr.isatty():
        return False
    with suppress(OSError):
        return os.tcgetpgrp(sys.stderr.fileno()) == os.getpgrp()
    return True


def _write(text: str) -> None:
    with suppress(OSError):
        print(text, end="", file=sys.stderr, flush=True)
