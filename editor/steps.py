"""The one way to do long work: a generator that yields the share done, from 0 to 1, every few milliseconds.

Whoever drives it can show progress, answer keys in between, or give up by closing it.
"""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from threading import Thread
from typing import TypeVar

Result = TypeVar("Result")
Item = TypeVar("Item")
Steps = Generator[float, None, Result]
Progress = Callable[[float], object]
"""Told the share done, from 0 to 1, now and then."""

_WAIT_S = 0.01
_ITEMS_PER_STEP = 64


def finish(steps: Steps[Result], progress: Progress | None = None) -> Result:
    """Do all of the work now, and return its result."""
    with closing(steps):
        while True:
            try:
                share = next(steps)
            except StopIteration as finished:
                result: Result = finished.value
                return result
            if progress:
                progress(share)


def mapped(steps: Steps[Result], share_of_whole: Callable[[float], float]) -> Steps[Result]:
    """The same work, with each share passed through a function: a stage as a part of the whole, say."""
    with closing(steps):
        while True:
            try:
                share = next(steps)
            except StopIteration as finished:
                result: Result = finished.value
                return result
            yield share_of_whole(share)


def at_share(steps: Steps[Result], share: float) -> Steps[Result]:
    """The same work as a small part of the whole, during which the share stands still."""
    return mapped(steps, lambda _: share)


def part_of(index: int, count: int) -> Callable[[float], float]:
    """For `mapped`: one of several equal stages."""
    return lambda share: (index + share) / count


def between(low: float, high: float, steps: Steps[Result]) -> Steps[Result]:
    """The same work as the stage that takes the whole from one share to another."""
    return mapped(steps, lambda share: low + (high - low) * share)


def for_each(items: Iterable[Item], count: int, work: Callable[[Item], object]) -> Steps[None]:
    """Quick work on about `count` items."""
    for index, item in enumerate(items):
        if not index % _ITEMS_PER_STEP:
            yield index / max(count, index + 1)
        work(item)


def until_known(ask: Callable[[], Result | None], expected_s: float) -> Steps[Result]:
    """Work that gets further each time that it is asked, and answers None until it is done."""
    began_s = time.monotonic()
    while (result := ask()) is None:
        spent_s = time.monotonic() - began_s
        yield spent_s / (spent_s + expected_s)
    return result


def in_thread(work: Callable[[], Result], expected_s: float, step_s: float = _WAIT_S) -> Steps[Result]:
    """Work that cannot pause, as steps with a guessed share. If given up, it runs on and is ignored.

    So it must change nothing. Nor may it read a rope, since reads change the engine.
    """
    results: list[Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    began_s = time.monotonic()
    thread = Thread(target=run, name="plait work", daemon=True)
    thread.start()
    thread.join(step_s)
    while thread.is_alive():
        spent_s = time.monotonic() - began_s
        yield spent_s / (spent_s + expected_s)
        thread.join(step_s)
    if errors:
        raise errors[0]
    return results[0]


class Findings(Iterator[Result | None]):
    """Long work that yields results among its shares, as an iterator. None is a chance to pause."""

    def __init__(self, steps: Iterator[Result | float]) -> None:
        self._steps = steps
        self.share_done = 0.0
        """A guess, from 0 to 1, of how far the work has come."""

    def __next__(self) -> Result | None:
        step = next(self._steps)
        if isinstance(step, float):
            self.share_done = step
            return None
        return step
