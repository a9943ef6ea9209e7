"""Where a big text will be cut into chunks, worked out by a second process while this one goes on."""

import os
import signal
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from editor.store import chunks

_ROW = struct.Struct("4q")


@contextmanager
def measured_aside(utf8: bytes) -> Iterator[None]:
    """Meanwhile, `cut_chunks` finds its counting done for these very bytes. Call with no other thread.

    The child has this process's memory, so it cannot see other bytes. If it fails, nothing is lost.
    """
    try:
        reading, writing = os.pipe()
    except OSError:
        yield
        return
    with open(reading, "rb") as pipe:
        child = _start(utf8, reading, writing)
        chunks.foreseen[id(utf8)] = _rows(pipe)
        try:
            yield
        finally:
            del chunks.foreseen[id(utf8)]
            if child:
                with suppress(OSError):
                    os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)


def _start(utf8: bytes, reading: int, writing: int) -> int | None:
    try:
        if child := os.fork():
            return child
        try:
            os.close(reading)  # or it would wait for ever on a parent that was killed
            rows = b"".join([_ROW.pack(*each) for each in chunks.measure_chunks(utf8, 0)])
            with open(writing, "wb") as pipe:
                pipe.write(rows)
        finally:
            os._exit(0)
    except OSError:
        return None
    finally:
        os.close(writing)


def _rows(pipe: BinaryIO) -> Iterator[chunks.Measure]:
    rows = pipe.read()
    yield from _ROW.iter_unpack(rows[: len(rows) - len(rows) % _ROW.size])
