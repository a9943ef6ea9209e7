"""The quick test of a typed version accepts nothing that the rules refuse."""

import json

from editor.rope.pieces import Piece
from editor.store import validation
from editor.store.blocks import read_version
from editor.store.records import Change, Version, encode_version
from editor.text.encodings import Encoding
from tests.repair.forging import ODD_VALUES, places


def is_accepted(line):
    try:
        return bool(read_version(65, line))
    except validation.Unsound:
        return False


def test_any_one_odd_value_is_judged_alike(monkeypatch):
    changes = [Change(1, 2, [Piece(7, "Words.", True)])]
    typed = Version(
        65, (64,), 9, 8, "edit", 5, Encoding("utf-8", False), changes, continues=True, author="Ann"
    )
    assert validation._is_sound_typing(read_version(65, encode_version(typed)))
    record, lines = json.loads(encode_version(typed)), []
    for container, index in [*places(record)]:
        sound = container[index]
        for container[index] in *ODD_VALUES, -1, 3, 1 << 62, 1 << 63, True, "\n", "":
            lines.append(json.dumps(record).encode())
        container[index] = sound
    quickly = [*map(is_accepted, lines)]
    monkeypatch.setattr(validation, "_is_sound_typing", lambda version: False)
    assert quickly == [*map(is_accepted, lines)]
