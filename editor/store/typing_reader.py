"""Reading a block's records faster where they differ from an earlier one only in parent, time and words."""

import re
from json.decoder import scanstring  # type: ignore[attr-defined]

from editor.rope.pieces import Piece
from editor.store.records import Change, Version, make

_TYPED = re.compile(
    rb"\[\[([1-9][0-9]{0,18})\],([1-9][0-9]{15})"
    rb'(,"edit",[0-9]+,\["[^"\\]+",[a-z]+\],\{(?:"continues":true,?)?(?:"author":"[^"\\]*")?\},'
    rb'\[\[[0-9]+,[0-9]+,\[\[[0-9]+,")'
)
"""The parent, the order, and all from there to the first piece's text. Any such order is a valid time."""
_OPENS_BY_ENDING = {",true]]]]]": True, ",false]]]]]": False}
_MAX_KEY = (1 << 63) - 1


class TypingReader:
    """What it gives is what decoding would, and is well formed."""

    __slots__ = ("_models",)

    def __init__(self) -> None:
        self._models: dict[bytes, tuple[tuple[object, ...], int, int, int, tuple[object, ...]]] = {}

    def learn(self, line: bytes, version: Version) -> None:
        """From a well-formed version and its line."""
        if typed := _TYPED.match(line):
            start, stop, parts = version.changes[0]
            self._models[typed[3]] = version[4:7], start, stop, parts[0][0], version[8:]

    def read(self, key: int, line: bytes) -> Version | None:
        """None unless it is like one that was learnt."""
        typed = _TYPED.match(line)
        if typed is None or (model := self._models.get(typed[3])) is None:
            return None
        try:
            rest = line[typed.end() :].decode("utf-8", "surrogatepass")
            text, end = scanstring(rest, 0)
        except ValueError:
            return None
        parent, order, opens = int(typed[1]), int(typed[2]), _OPENS_BY_ENDING.get(rest[end:])
        if opens is None or not text or parent > _MAX_KEY:
            return None
        before, start, stop, paragraph_id, after = model
        changes = [make(Change, (start, stop, [make(Piece, (paragraph_id, text, opens))]))]
        return make(Version, (key, (parent,), order, order, *before, changes, *after))
