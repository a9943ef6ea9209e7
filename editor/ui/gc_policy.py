"""Keeps the garbage collector's long scans away from typing.

The engine's vertices are many and long-lived, and a full collection visits each. So the interpreter is left
only the young generations, and the rest is collected when the keys have been still.
"""

import gc

SHORT_REST_S = 2
LONG_REST_S = 60
_NEVER = 1 << 30


def take_over() -> None:
    """Call once started: all that exists by then is there to stay."""
    young, middle, _ = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    gc.freeze()
    gc.enable()


def collect_after_rest(rest_s: float) -> None:
    """After a short rest, scan what is new since the last one. After a long rest, scan everything."""
    if gc.get_threshold()[2] == _NEVER and rest_s in (SHORT_REST_S, LONG_REST_S):
        if rest_s == LONG_REST_S:
            gc.unfreeze()
        gc.collect()
        gc.freeze()
