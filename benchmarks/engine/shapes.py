"""Shapes of history. Each runs without end, and yields every new rope of full length that it makes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import Any, NamedTuple

from benchmarks.engine.subjects import Subject

LETTERS = [chr(code) for code in range(0x4E00, 0x9000)]


def spot(rng: Random, length: int) -> int:
    """Half the time one of four offsets, so that some nodes gather long histories; else any."""
    return rng.randrange(1, 5) * length // 5 if rng.random() < 0.5 else rng.randrange(length)


def line(subject: Subject, rope: Any, length: int, rng: Random) -> Iterator[Any]:
    while True:
        rope = subject.replace(rope, spot(rng, length), rng.choice(LETTERS))
        yield rope


def forks(subject: Subject, rope: Any, length: int, rng: Random) -> Iterator[Any]:
    while True:
        yield subject.replace(rope, spot(rng, length), rng.choice(LETTERS))


def comb(subject: Subject, rope: Any, length: int, rng: Random) -> Iterator[Any]:
    while True:
        offset = spot(rng, length)
        yield subject.replace(rope, offset, rng.choice(LETTERS))
        rope = subject.replace(rope, offset, rng.choice(LETTERS))
        yield rope


def zigzag(subject: Subject, rope: Any, length: int, rng: Random) -> Iterator[Any]:
    """Two families of versions without a node in common grow, and each new pair is merged."""
    half = length // 2
    lefts, rights = [subject.before(rope, half)], [subject.after(rope, half)]
    while True:
        offset = spot(rng, length) % half
        for family in lefts, rights:
            family.append(subject.replace(rng.choice(family), offset, rng.choice(LETTERS)))
        yield subject.concat(lefts[-1], rights[-1])


def recombine(subject: Subject, rope: Any, length: int, rng: Random) -> Iterator[Any]:
    """The tail of one random version, then the head of another."""
    ropes = [rope]
    while True:
        offset = rng.randrange(length)
        tail, head = subject.after(rng.choice(ropes), offset), subject.before(rng.choice(ropes), offset)
        ropes.append(subject.concat(tail, head))
        yield ropes[-1]


def rotate(subject: Subject, rope: Any, length: int, rng: Random) -> Iterator[Any]:
    """The latest version, cut and joined the other way round. This makes the longest routes."""
    while True:
        offset = rng.randrange(length)
        rope = subject.concat(subject.after(rope, offset), subject.before(rope, offset))
        yield rope


class Shape(NamedTuple):
    run: Callable[[Subject, Any, int, Random], Iterator[Any]]
    operations_per_rope: int


SHAPES = {
    "line": Shape(line, 1),
    "forks": Shape(forks, 1),
    "comb": Shape(comb, 1),
    "zigzag": Shape(zigzag, 3),
    "recombine": Shape(recombine, 3),
    "rotate": Shape(rotate, 3),
}
