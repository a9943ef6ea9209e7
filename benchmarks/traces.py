"""Recorded typing, cut into bursts with each keystroke's (line, column) worked out beforehand."""

import gzip
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from editor.text.lines import Position, position_after

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


class Keystroke(NamedTuple):
    offset: int
    deleted: int
    text: str
    start: Position
    end: Position


class Trace(NamedTuple):
    start_text: str
    bursts: list[list[Keystroke]]

    def texts(self) -> Iterator[str]:
        """The text after each burst, by plain `str` replay."""
        text = self.start_text
        for burst in self.bursts:
            for offset, deleted, inserted, _, _ in burst:
                text = text[:offset] + inserted + text[offset + deleted :]
            yield text


def load_trace(path: Path) -> Trace:
    """A burst is a run of patches that each touch the caret left by the one before."""
    recorded = json.loads(gzip.decompress(path.read_bytes()))
    text = recorded["startContent"]
    bursts: list[list[Keystroke]] = []
    caret, known_offset, known_line = -1, 0, 0
    for transaction in recorded["txns"]:
        for offset, deleted, inserted in transaction["patches"]:
            if not offset <= caret <= offset + deleted:
                bursts.append([])
            known_line += text.count("\n", known_offset, offset) - text.count("\n", offset, known_offset)
            known_offset, caret = offset, offset + len(inserted)
            start = known_line, offset - text.rfind("\n", 0, offset) - 1
            end = position_after(start, text[offset : offset + deleted])
            bursts[-1].append(Keystroke(offset, deleted, inserted, start, end))
            text = text[:offset] + inserted + text[offset + deleted :]
    return Trace(recorded["startContent"], bursts)
