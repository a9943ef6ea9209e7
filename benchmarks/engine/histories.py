"""One shape of history at one size, on the engine and on path copying, whose answers must agree."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Any

from benchmarks.engine.meters import Figures, bytes_kept, counted_steps, per_edge, timed
from benchmarks.engine.shapes import LETTERS, SHAPES, spot
from benchmarks.engine.subjects import PATH_COPYING, Engine, Subject
from persistence import Graph

READS = 2000
COUNTED_ROPES = 300
TYPED_VERSIONS = 2000


class Run:
    """`size` operations on a rope of `size` nodes, then reads in random versions."""

    def __init__(self, subject: Subject, shape_name: str, size: int) -> None:
        shape, rng = SHAPES[shape_name], Random(size)
        self.subject = subject
        self.further: Iterator[Any] = shape.run(
            subject, subject.build(rng.choices(LETTERS, k=size)), size, rng
        )
        ropes, self.updating = timed(lambda: list(islice(self.further, size // shape.operations_per_rope)))
        gc.freeze()  # A collection that the updates have made due must not land on the reads.
        self.questions = [(rng.choice(ropes), spot(rng, size)) for _ in range(READS)]
        self.answers, self.reading = timed(self.read)

    def read(self) -> list[str]:
        return [self.subject.find(rope, offset) for rope, offset in self.questions]


def measure_shape(shape_name: str, size: int) -> Figures:
    copying = Run(PATH_COPYING, shape_name, size)
    expected = copying.answers
    figures = {
        "copying_update_us": copying.updating.total_us / size,
        "copying_read_us": copying.reading.total_us / READS,
    }
    del copying
    gc.unfreeze()
    graph = Graph()
    run = Run(Engine(graph), shape_name, size)
    if run.answers != expected:
        raise AssertionError(f"the engine and path copying disagree on {shape_name} at size {size}")
    with counted_steps() as reading:
        run.read()
    vertices_before = graph.vertex_count
    with counted_steps() as writing:
        list(islice(run.further, COUNTED_ROPES))
    return figures | {
        "update_us": run.updating.total_us / size,
        "uncollected_update_us": (run.updating.total_us - run.updating.collector_us) / size,
        "read_us": run.reading.total_us / READS,
        "vertices_per_write": (graph.vertex_count - vertices_before) / writing["writes"],
        **per_edge(reading),
    }


def measure_memory(size: int) -> Figures:
    """Bytes for each version that changes one paragraph, with and without changing its size."""

    def per_version(subject: Subject, item: str) -> float:
        ropes = [subject.build(["a"] * size)]
        # Downwards, so that an item that grows moves none of the offsets still to come.
        offsets = sorted(Random(size).sample(range(size), min(size, TYPED_VERSIONS)), reverse=True)

        def type_versions() -> None:
            for offset in offsets:
                ropes.append(subject.replace(ropes[-1], offset, item))

        return bytes_kept(type_versions) / len(offsets)

    return {
        "typed_bytes": per_version(Engine(Graph()), "b"),
        "copying_typed_bytes": per_version(PATH_COPYING, "b"),
        "resized_bytes": per_version(Engine(Graph()), "bb"),
        "copying_resized_bytes": per_version(PATH_COPYING, "bb"),
    }
