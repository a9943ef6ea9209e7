"""Whether the suites run in full or in their quick form."""

import os
from typing import TypeVar

Size = TypeVar("Size")

_VARIABLE = "PLAIT_BENCH_QUICK"
"""The choice is kept in the environment, so that it holds in the processes that a suite starts."""


def choose(*, quick: bool) -> None:
    """Call this before importing a suite, since each fixes its sizes as it is imported."""
    os.environ[_VARIABLE] = "1" if quick else ""


def sized(full: Size, *, quick: Size) -> Size:
    return quick if os.environ.get(_VARIABLE) else full
