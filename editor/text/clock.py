"""The clock that dates new versions."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_lag_us = ContextVar("lag_us", default=0)


def now_us() -> int:
    return time.time_ns() // 1000 - _lag_us.get()


@contextmanager
def backdated(by_s: float) -> Iterator[None]:
    """Set the clock back, so that a sample can be given a past."""
    token = _lag_us.set(int(by_s * 1e6))
    try:
        yield
    finally:
        _lag_us.reset(token)
