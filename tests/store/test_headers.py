"""Reading only the headers of a block's versions gives all but their changes."""

import random

import pytest

from editor.rope.pieces import Piece
from editor.store.blocks import Block
from editor.store.edit_chains import headers_of
from editor.store.records import BLOCK_SLOTS, Change, Version, encode_version
from editor.text.encodings import Encoding

AUTHORS = "", "Ann", "Zoë", 'A"},', 'A"},x', "B\\"


@pytest.mark.parametrize("seed", range(20))
def test_headers_agree_with_whole_versions(seed):
    rng, versions = random.Random(seed), []

    def mostly(usual, *others):
        return rng.choice(others) if rng.random() < 0.1 else usual

    for key in range(BLOCK_SLOTS, 2 * BLOCK_SLOTS):
        order = 1_700_000_000_000_000 + key
        fields = (
            *(key, mostly((key - 1,), (7,), (7, 8)), order, mostly(order, 5), mostly("edit", "outside")),
            *(mostly(1, 2), Encoding("utf-8", mostly(False, True)), [Change(0, 1, [Piece(key, "x", True)])]),
            *(mostly(None, 7), mostly([], [(1, 2)]), mostly(False, True), mostly({}, {"subject": "y"})),
        )
        versions.append(Version(*fields, rng.choice(AUTHORS)))
    headers = list(headers_of(Block(1, b"\n".join(map(encode_version, versions))), BLOCK_SLOTS))
    assert [each._replace(changes=()) for each in headers] == [each._replace(changes=()) for each in versions]
    assert any(not each.changes for each in headers)
