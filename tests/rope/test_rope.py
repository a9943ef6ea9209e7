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
        if text:
            assert_finds(rope, 0, rng.randrange(len(text)))
        if "\n" in text:
            assert_finds(rope, 1, rng.randrange(text.count("\n")))


def assert_finds(rope, dimension, offset):
    items = list(rope)
    sizes = [Letters().size("".join(items[:count])) for count in range(len(items) + 1)]
    index = next(index for index, size in enumerate(sizes[1:]) if offset < size[dimension])
    assert rope.find(dimension, offset) == (items[index], sizes[index])
    before, rest = rope.walk(dimension, offset)
    assert (before, list(rest)) == (sizes[index], items[index:])


@pytest.mark.parametrize("count", range(34))
def test_every_split_of_a_small_rope_is_balanced_and_joins_again(count):
    items = [f"{number:02}" for number in range(count)]
    rope, text = rope_of(items), "".join(items)
    for offset in range(0, len(text) + 1, 3):
        head, tail = rope.split(offset)
        turned = tail.concat(head)
        for part in head, tail, turned:
            part.check()
        assert "".join(turned) == text[offset:] + text[:offset]


def test_the_engine_stays_sound_under_the_rope():
    rng = random.Random(0)
    rope = rope_of(random_items(rng, 20))
    for _ in range(25):
        text = "".join(rope)
        rope = rope.replace(random_changes(rng, text, text[:30])[0], rope)
    rope.graph.check()


def test_an_item_of_equal_size_is_one_write():
    rope = rope_of(["a"] * 2000)
    before = rope.graph.vertex_count
    for offset in range(0, 2000, 4):
        rope = rope.replace([(offset, offset + 1, ["b"])])
    assert "".join(rope) == "baaa" * 500
    assert rope.graph.vertex_count - before < 500 * 1.5


def test_a_splice_is_one_merge_whose_cost_ignores_its_length():
    rope = rope_of(["ab"] * 10_000)
    for length in 20, 19_000:
        before = rope.graph.vertex_count, rope.graph.version_count
        spliced = rope.replace([(7001, 7001, [Borrowed(501, 501 + length)])], rope)
        assert spliced.version.parents == (rope.version, rope.version)
        assert rope.graph.version_count == before[1] + 1
        assert rope.graph.vertex_count - before[0] < 150
        assert "".join(spliced) == "ab" * (10_000 + length // 2)


@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ([(0, 5, [])], IndexError, "not a range"),
        ([(-1, 1, [])], IndexError, "not a range"),
        ([(2, 1, [])], IndexError, "not a range"),
        ([(1, 3, []), (2, 4, [])], ValueError, "overlap"),
        ([(0, 0, [Borrowed(0, 1)])], ValueError, "source"),
        ([(0, 1, [""]), (2, 4, ["x"])], ValueError, "at least 1"),
    ],
)
def test_impossible_changes_are_refused_and_leave_no_version(changes, error, cause):
    rope = rope_of(["ab", "cd"])
    with pytest.raises(error, match=cause):
        rope.replace(changes)
    assert ("".join(rope), rope.graph.version_count) == ("abcd", 1)


def test_offsets_outside_the_rope_are_refused():
    rope = rope_of(["ab", "c\n"])
    for dimension, offset in (0, -1), (0, 4), (1, 1):
        with pytest.raises(IndexError):
            rope.find(dimension, offset)
    with pytest.raises(IndexError):
        rope.split(5)
    with pytest.raises(IndexError):
        rope.replace([(0, 0, [Borrowed(0, 5)])], rope)


@pytest.mark.parametrize(
    ("corrupt", "fault"),
    [
        (lambda root: setattr(root.left, "red", True), "red child"),
        (lambda root: setattr(root.left.left, "red", False), "black heights"),
        (lambda root: setattr(root.left, "through", (9, 0)), "sum"),
        (lambda root: setattr(root, "item", "longer"), "size"),
        (lambda root: setattr(root, "red", True), "own height"),
    ],
)
def test_the_checker_notices_corruption(corrupt, fault):
    rope = rope_of("abcd")
    with rope.graph.update(rope.version) as tx:
        corrupt(tx.root)
    with pytest.raises(AssertionError, match=fault):
        Rope(tx.version, rope.measure, rope.black_height, rope.size).check()
