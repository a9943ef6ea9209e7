"""Finding the sections of a text in slices, so that a big one can show progress and be cancelled."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain, islice
from queue import Full, Queue

from editor.markup.sections import Section, Syntax, find_sections
from editor.rope.text import Text
from editor.steps import Steps

_LINES_PER_SLICE = 2000
_AT_ONCE_BELOW_LINES = 50_000


def scan_sections(text: Text, syntax: Syntax) -> Steps[list[Section]]:
    """Yields the share done. `find_sections` cannot pause, so it runs in a thread; the text is read here."""
    if text.line_count < _AT_ONCE_BELOW_LINES:
        return find_sections(text.iter_lines(), syntax)
    batches: Queue[list[str]] = Queue(maxsize=2)
    lines, read = text.iter_lines(), 0
    with ThreadPoolExecutor(1) as pool:
        found = pool.submit(find_sections, chain.from_iterable(iter(batches.get, [])), syntax)
        try:
            while not found.done() and (batch := list(islice(lines, _LINES_PER_SLICE))):
                _offer(batches, batch, found)
                read += len(batch)
                yield read / text.line_count
        finally:
            _offer(batches, [], found)
    return found.result()


def _offer(batches: Queue[list[str]], batch: list[str], found: Future[list[Section]]) -> None:
    """The scan may end early, as at the end of a LaTeX document, and then takes no more."""
    while not found.done():
        with suppress(Full):
            batches.put(batch, timeout=0.05)
            return
