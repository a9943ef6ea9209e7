"""What holds of reStructuredText, AsciiDoc and Org on any text."""

import random
from itertools import pairwise

import pytest

from editor.markup.registry import named
from tests.markup.helpers import read, readings, rewrapped, titles

PIECES = [
    *"*`_:|[]<>\\=+-.#$~/{}@'\"\t\f雨",
    *[" ", "  ", "\n", "\n\n", "\n  ", "rain ", "fell "] * 5,
    *("\n- ", "\n* ", "\n1. ", "\n.. ", "note:: ", "::", "\n====\n", "\n----\n", "\n+\n", "== ==", ":a: "),
    *("\n#+begin_src\n", "\n#+end_src\n", "[[", "]]", "][", "``", "]_", "[fn:", "footnote:[", "<<", ">>"),
]


@pytest.mark.parametrize("syntax", ["rst", "asciidoc", "org"])
def test_any_text_is_scanned_and_rewrapping_keeps_its_words_and_titles(syntax):
    rng, markup, changed_count = random.Random(1), named(syntax), 0
    for _ in range(400):
        text = "".join(rng.choices(PIECES, k=rng.randint(1, 40)))
        for reading in readings(text, syntax):
            hash(reading.state_after)
            for _, _, block in reading.blocks():
                spans = sorted(each[:2] for each in markup.inlines(block) if each.reads is not None)
                assert all(first[1] <= second[0] for first, second in pairwise([*spans, (len(block),)])), text
        new = rewrapped(text, syntax, rng.choice([8, 72]))
        changed_count += new != text
        assert titles(new, syntax) == titles(text, syntax), text
        assert read(new, syntax).replace(" ", "") == read(text, syntax).replace(" ", ""), text
    assert changed_count > 100
