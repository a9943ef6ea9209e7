"""The rope against `str`, with items so short that small texts make deep trees."""

import random

import pytest

from editor.rope.rope import Borrowed, Rope
from persistence import Graph


class Letters:
    """Items are strings, measured in characters and in line ends."""

    zero = (0, 0)

    def size(self, item):
        return len(item), item.count("\n")

    def split(self, item, offset):
        return item[:offset], item[offset:]


def rope_of(items, graph=None):
    return Rope.build(graph or Graph(), Letters(), items)


def random_items(rng, count):
    return ["".join(rng.choices("abcdef\n", k=rng.choice([1, 1, 2, 5]))) for _ in range(count)]


def random_changes(rng, text, source_text):
    """Some changes, and the text that they must give."""
    cuts = sorted(rng.randint(0, len(text)) for _ in range(2 * rng.choice([0, 1, 1, 1, 2, 4])))
    changes, expected, position = [], "", 0
    for start, stop in zip(cuts[::2], cuts[1::2], strict=True):
        if rng.random() < 0.7:
            stop = min(stop, start + rng.randint(0, 4))
        parts = random_items(rng, rng.choice([0, 1, 1, 2, 3, 12]))
        while source_text is not None and rng.random() < 0.5:
            ends = sorted(rng.randint(0, len(source_text)) for _ in range(2))
            parts.insert(rng.randint(0, len(parts)), Borrowed(*ends))
        changes.append((start, stop, parts))
        expected += text[position:start]
        expected += "".join(p if isinstance(p, str) else source_text[p.start : p.stop] for p in parts)
        position = stop
    return changes, expected + text[position:]


@pytest.mark.parametrize("seed", range(8))
def test_every_version_of_a_random_history_equals_its_string(seed):
    rng = random.Random(seed)
    items = random_items(rng, seed * 12)
    history = [(rope_of(items, Graph(seed)), "".join(items))]
    for _ in range(150):
        small = [pair for pair in history if len(pair[1]) < 400]
        rope, text = small[-1] if rng.random() < 0.6 else rng.choice(small)
        other, other_text = rng.choice(small)
        choice = rng.random()
        if choice < 0.1:
            offset = rng.randint(0, len(text))
            history += zip(rope.split(offset), (text[:offset], text[offset:]), strict=True)
        elif choice < 0.2:
            history.append((rope.concat(other), text + other_text))
        else:
            source, source_text = (other, other_text) if choice < 0.45 else (None, None)
            changes, expected = random_changes(rng, text, source_text)
            history.append((rope.replace(changes, source), expected))
    for rope, text in history:
        rope.check()
        assert "".join(rope) == text
        assert rope.size == (len(text), text.count("\n"))
